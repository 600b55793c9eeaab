"""The screens for watching a search."""
