"""The screens for drawing a level."""
