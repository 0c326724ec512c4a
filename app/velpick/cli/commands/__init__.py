"""A module per command, each with its `command`."""
