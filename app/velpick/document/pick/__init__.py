"""The models of the Pick workspace: pick edits, the inspector, the panel and the NMO gather."""
