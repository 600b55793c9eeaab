"""Proofs that a position is lost, one to a file."""
