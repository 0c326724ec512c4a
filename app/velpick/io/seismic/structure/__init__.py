"""How a seismic file is built: its bytes, headers, trace layout and samples."""
