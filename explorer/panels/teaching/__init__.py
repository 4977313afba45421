"""For the classroom: the step-by-step player, the game, and the editor of small graphs."""
