"""Dulac's inspector: the statistics of the data along trajectories A and B."""
