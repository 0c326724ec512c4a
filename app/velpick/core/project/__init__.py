"""A project, and what it holds beside its picks: completion, horizons, wells, sign-offs and CRS."""
