"""The sections of the benchmark: each module but `harness` has a `run` that yields results."""
