"""The command line: the `velpick` program, its commands and their shared flags."""
