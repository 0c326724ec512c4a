"""Reading and writing of seismic files, pick tables and project files."""
