"""Velocity scans, and what is read off them: peaks, snapping and one trajectory's statistics."""
