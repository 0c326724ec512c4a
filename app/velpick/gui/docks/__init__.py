"""The pages of the side dock."""
