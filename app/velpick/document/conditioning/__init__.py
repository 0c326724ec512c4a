"""Edits of kills, mutes and dip filters, and the spectra and gathers shown to judge them."""
