"""The scan engine: corrects a gather tile by tile, and sums what the measures need.

docs/scan-engine.md draws a tile, and defines segment, lag, column, span, stride and halo.
"""
