"""The window's models, free of Qt: the open project, its edits, background jobs and caches."""
