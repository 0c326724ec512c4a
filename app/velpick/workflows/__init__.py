"""Tasks that join file access to computation, shared by the window, the commands and the API."""
