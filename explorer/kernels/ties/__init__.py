"""Ties as picks: which to add so that a k-core grows, and which to cut so that it shrinks."""
