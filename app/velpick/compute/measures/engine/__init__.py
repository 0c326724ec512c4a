"""The scan engine: corrects a gather tile by tile, and sums what the measures need."""
