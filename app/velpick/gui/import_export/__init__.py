"""The dialogs that import seismic files, import and export picks, and remove an earlier NMO."""
