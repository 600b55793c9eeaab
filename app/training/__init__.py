"""Training of policies. The only package that imports torch."""
