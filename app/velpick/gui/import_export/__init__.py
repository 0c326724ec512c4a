"""The dialogs that import seismic files, and import and export pick tables."""
