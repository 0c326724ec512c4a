"""The model of the Scans workspace: strips at trial velocities, or percentages of a function."""
