"""The views and settings that show many locations at once."""
