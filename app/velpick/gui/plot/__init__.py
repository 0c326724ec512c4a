"""The plot widget, with its axes, layers and mouse handling. It knows no workspace."""
