"""Mouse tools: each turns one family of gestures on a plot into calls on a model."""
