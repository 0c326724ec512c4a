"""Frozen, picklable values, in seconds and metres."""
