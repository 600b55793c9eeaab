"""The `self-taught` policy: the step network, trained on its own searches."""
