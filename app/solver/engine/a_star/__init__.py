"""A* over single pushes: for the best solution, or weighted, for a quick one."""
