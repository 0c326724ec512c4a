"""Fields, forms, menus and dialogs that know no workspace."""
