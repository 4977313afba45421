"""Positions for the vertices of a picture."""
