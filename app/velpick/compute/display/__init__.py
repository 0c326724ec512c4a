"""Gathers and panels as pixels and outlines, ready to paint."""
