"""The zero-offset common-reflection-surface (CRS) stack, with event-consistent smoothing.

The stack follows Jäger et al. (2001), and the smoothing Mann and Duveneck.
"""
