"""The step-by-step player and the classroom game."""
