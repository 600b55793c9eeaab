"""What is worked out before a search: in which order to fill the targets, and where to park."""
