"""The release number, which the build and the workers of a cluster both read."""

__version__ = "0.2.0"
