"""How a core or a truss comes about: who leaves when, and why. For pictures and the player."""
