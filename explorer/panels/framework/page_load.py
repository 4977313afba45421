"""Holds heavy work back until the command's page has loaded."""

import threading

_MOST_SECONDS_FOR_PAGE = 10.0

page_is_up = threading.Event()
"""The command clears this until its page has loaded."""
page_is_up.set()


def let_page_load() -> None:
    """Charts call this first: they would keep Python too busy to send the page."""
    page_is_up.wait(_MOST_SECONDS_FOR_PAGE)
    page_is_up.set()
