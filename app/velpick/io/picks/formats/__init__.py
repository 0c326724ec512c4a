"""The formats of pick tables, a file each."""
