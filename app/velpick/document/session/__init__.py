"""Opening, replacing and closing what a window has open."""
