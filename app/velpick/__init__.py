"""Seismic velocity analysis, in seconds, metres and metres per second."""
