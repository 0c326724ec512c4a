"""The Pick workspace, with the pick table and the menus that edit picks."""
