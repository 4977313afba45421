"""The Communities tab."""

from explorer.panels.tabs.communities.panel import CommunitiesPanel

__all__ = ["CommunitiesPanel"]
