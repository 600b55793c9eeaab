"""The uniform and network policies, and their mixtures."""
