"""The Smallest group tab."""

from explorer.panels.tabs.smallest.panel import SmallestGroupPanel

__all__ = ["SmallestGroupPanel"]
