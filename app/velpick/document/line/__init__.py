"""What concerns many locations at once: their marks, the field and the stack."""
