"""Plots. They draw what their models hold, and neither compute nor talk to each other."""
