"""Statics in the window: the search as a job, its review, tables, and the datum."""
