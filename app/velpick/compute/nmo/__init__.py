"""Normal moveout correction and stacking."""
