"""The Line workspace, and the other views, forms and dialogs that concern many locations."""
