"""The models of the CRS (common reflection surface) workspace."""
