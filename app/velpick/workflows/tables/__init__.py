"""Importing and exporting pick tables."""
