"""Conditioning in the window: its forms, its mouse tools and the Filter workspace."""
