"""The `default` policy: the step network, trained on exact distances."""
