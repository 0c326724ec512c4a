"""Automatic picking of one location or a whole survey, and surfaces through any picks."""
