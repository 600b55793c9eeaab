"""A level being drawn."""
