"""The screens for choosing a level or a file."""
