"""Conditioning of a gather before analysis: filters, gain, mutes, and the order they run in."""
