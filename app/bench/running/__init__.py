"""Where the levels of a batch are solved: local processes or a cluster."""
