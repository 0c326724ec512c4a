"""What several methods need of a gather's traces: gain, spectra and distinct offsets."""
