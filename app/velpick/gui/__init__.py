"""The PyQt6 window. It draws the models of `document`, and turns gestures into their edits."""
