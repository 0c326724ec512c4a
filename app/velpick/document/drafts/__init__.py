"""Imports and exports whose options are being chosen: the models of the dialogs."""
