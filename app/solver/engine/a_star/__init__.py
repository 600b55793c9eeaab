"""A* over single pushes, for the best solution."""
