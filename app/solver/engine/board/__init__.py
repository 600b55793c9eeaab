"""Cells, walks, distances and the table of positions."""
