"""The zero-offset common-reflection-surface stack, with event-consistent smoothing."""
