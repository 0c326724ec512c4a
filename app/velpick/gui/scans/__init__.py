"""The Scans workspace: constant-velocity gathers and stacks side by side."""
