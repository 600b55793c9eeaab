"""The screens for playing a level and playing moves back."""
