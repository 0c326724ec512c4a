"""Scanning by eye: strips of constant velocities, or of percentages of the function."""
