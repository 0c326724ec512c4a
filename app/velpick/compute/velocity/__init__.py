"""Work on picked velocity fields: edits, sampled sections, checks and predicted multiples."""
