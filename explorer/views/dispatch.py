"""The picture of any result."""

from typing import Any

from explorer.views.registry import view_of
from explorer.views.scene import Scene


def scene_of(result: Any) -> Scene:
    return view_of(result).scene()
