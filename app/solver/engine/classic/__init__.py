"""The search for large levels: plans, features, the push policy, the agenda and the strategies."""
