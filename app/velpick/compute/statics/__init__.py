"""Statics: stations, the floating datum, each trace's shift, and the search for residual statics.

Only `search` needs the compiler.
"""
