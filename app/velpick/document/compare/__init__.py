"""Several measures on one gather: their arrangement, their scans, and the figures read off them."""
