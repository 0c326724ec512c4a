"""The CRS stack of a line, from its plan to its files."""
