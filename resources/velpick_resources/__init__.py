"""Icons, the style sheet and the recipes of the built-in models."""
