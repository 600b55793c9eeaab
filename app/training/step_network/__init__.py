"""The network over steps that the `teacher` and `levin` methods train, and its export."""
