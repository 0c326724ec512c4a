"""Residual statics: the plan of a search, its passes over the data, and the evidence for them."""
