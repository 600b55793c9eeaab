"""Policy-guided tree search over any problem."""
