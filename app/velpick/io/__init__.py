"""Seismic files, pick tables and project files."""
