"""Rating a level, finding duplicates, and generating levels to a rating."""
