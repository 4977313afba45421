"""The graph that every analysis takes, its labels, and the ways to build one in memory."""

from explorer.graph.graph import Graph, build_graph

__all__ = ["Graph", "build_graph"]
