"""Shots as they come from the field: their stations, their many files, and CMP bins for them."""
