"""A project, and what it holds beside its picks: completion, horizons, wells and sign-offs."""
