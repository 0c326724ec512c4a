"""The CRS workspace: the common-reflection-surface stack and its attributes."""
