"""The search for large levels: its agenda, its attempts, and the strategies that take turns."""
