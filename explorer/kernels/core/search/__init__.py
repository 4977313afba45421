"""Local search and exhaustive search for anchors and collapsers of a k-core."""
