"""The models of the Compare workspace, which shows several measures of one gather."""
