"""Statics: their form in the dock, their menu actions, and the dialogs of a search."""
