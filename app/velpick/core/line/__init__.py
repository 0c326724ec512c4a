"""What a project knows of the line beside its picks: completion, horizons, wells and sign-offs."""
