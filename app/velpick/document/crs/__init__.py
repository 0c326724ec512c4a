"""The state of the CRS workspace."""
