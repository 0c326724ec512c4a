"""Compiles the kernels ahead of their first use, in a process beside the window."""
