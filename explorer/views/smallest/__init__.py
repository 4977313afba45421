"""The picture and the charts of a smallest group."""

from explorer.views.smallest.group import scene

__all__ = ["scene"]
