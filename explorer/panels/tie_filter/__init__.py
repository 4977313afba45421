"""The header's "What counts as a tie": one filter for all tabs."""

from explorer.panels.tie_filter.control import TITLE, TieControl

__all__ = ["TITLE", "TieControl"]
