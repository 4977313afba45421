"""The Anchors and Collapsers tabs: one panel for all four budget problems."""

from explorer.panels.tabs.budget.panel import AnchorsPanel, CollapsersPanel

__all__ = ["AnchorsPanel", "CollapsersPanel"]
