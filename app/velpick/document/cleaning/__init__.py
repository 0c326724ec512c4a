"""Cleaning the gather by hand: kills, mutes, dip filters, and what is shown to judge them."""
