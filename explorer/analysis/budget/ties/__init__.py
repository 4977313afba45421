"""Ties as picks: which introductions to make, and which ties matter most."""
