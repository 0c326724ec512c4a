"""The menus: each file adds one family of actions to a `Menus`."""
