"""The views and settings of the CRS workspace."""
