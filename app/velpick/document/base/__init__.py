"""What every model is built from: signals, background jobs, caches, notices and preferences."""
