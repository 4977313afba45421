"""Centralities that the baselines rank by."""
