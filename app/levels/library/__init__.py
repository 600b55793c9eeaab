"""Collections by name, and their downloads."""
