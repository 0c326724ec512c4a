"""One smooth velocity surface through the picks of a whole line or 3-D survey.

`layout` places locations, `grid` holds the nodes and `solver` solves for their values. `fit` makes
that robust and chooses its stiffness, and `sampling` turns a surface back into picks. The three
uses are `from_events` (automatic picking), `from_picks` (any pick set) and `refit` (after an edit).
"""
