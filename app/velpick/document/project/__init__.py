"""The open project: its undo history, saving and autosave."""
