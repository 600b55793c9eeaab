"""Batch runs, result files, tables and plots."""
