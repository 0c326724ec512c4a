"""What the pick formats share: text, cells, headings and the table that a reader returns."""
