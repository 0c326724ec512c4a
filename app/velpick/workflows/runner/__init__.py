"""Runs whole-line jobs in chunks, on local threads or on a Dask cluster."""
