"""Where files meet numerical methods, for the window, the commands and the API alike."""
