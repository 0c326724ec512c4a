"""What is open: edits with undo, autosave, background jobs and caches. Free of Qt."""
