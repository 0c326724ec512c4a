"""The Pick workspace, with the pick table, the Pick menu and the automatic picker's dialog."""
