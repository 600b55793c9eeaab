"""A search with no guide, which on small, crowded boards makes up for it in speed."""
