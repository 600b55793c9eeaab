"""Results files as summaries, tables and plots."""
