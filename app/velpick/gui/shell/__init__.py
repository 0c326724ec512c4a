"""The window around the workspaces: menus, toolbar, dock and file actions."""
