"""k-cores: peeling, and greedy anchors and collapsers."""
