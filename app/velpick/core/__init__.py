"""The data types and settings that every layer shares: frozen, picklable, in seconds and metres."""
