"""The models of the import and export dialogs: options being chosen, with a preview."""
