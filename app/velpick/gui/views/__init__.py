"""The plots of gathers and velocity panels that several workspaces share, and their tools."""
