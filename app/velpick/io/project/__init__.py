"""The project file, its lock, and the recovery files of unsaved work."""
