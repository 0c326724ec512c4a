"""Gathers and panels converted to images, ready to paint."""
