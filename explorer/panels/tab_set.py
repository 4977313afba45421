"""The app's five tabs on one network. Only the tab that is shown does any work."""

from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any, NamedTuple

import ipywidgets as widgets
import traitlets

from explorer.analysis.question import Question, steps_from_json, steps_to_json
from explorer.checks import check_choice
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.panels.framework.base import Panel
from explorer.panels.framework.settings import as_dict
from explorer.panels.widgets import controls
from explorer.words import listed

TABS = {
    "Overview": ("overview", "OverviewPanel"),
    "Communities": ("communities", "CommunitiesPanel"),
    "Anchors": ("budget", "AnchorsPanel"),
    "Collapsers": ("budget", "CollapsersPanel"),
    "Smallest group": ("smallest", "SmallestGroupPanel"),
}
"""A tab's module is imported, and its panel made, when it is first shown or given settings."""


class Network(NamedTuple):
    """``steps`` make ``graph``, which is analysed, of the ``whole`` that was loaded."""

    whole: Any = None
    graph: Any = None
    steps: tuple[Question, ...] = ()

    def after(self, steps: Iterable[Question]) -> "Network":
        """This can take seconds."""
        graph, steps = self.whole, tuple(steps)
        if steps == self.steps:
            return self
        for step in steps:
            graph = step.ask(graph)
        return Network(self.whole, graph, steps)

    def as_asked(self, settings: Any) -> "Network":
        has_ties = "ties" in as_dict(settings)
        return self.after(steps_from_json(settings["ties"])) if has_ties else self


def unfiltered(graph: Graph) -> Network:
    return Network(graph, graph)


class TabSet:
    """Call it under the app's lock. ``on_panel`` hears of each panel when it is made."""

    def __init__(self, on_panel: Callable[[Panel], object], is_held: bool) -> None:
        self._on_panel, self._is_held = on_panel, is_held
        self.network = Network()
        self.panels: dict[str, Panel] = {}
        self.bar = widgets.ToggleButtons(options=list(TABS), _dom_classes=["ce-tabs"])
        self.pages = controls.column()

    @property
    def current(self) -> Panel:
        return self.panels[self.bar.value]

    def settings(self) -> dict[str, Any]:
        tabs = {name: self.panels[name].settings for name in TABS if name in self.panels}
        return {"tab": self.bar.value, "ties": steps_to_json(self.network.steps), **tabs}

    def show_current(self) -> None:
        shown = self.panel_of(self.bar.value)
        for panel in self.panels.values():
            controls.set_visible(panel, panel is shown)
        self.hold(self._is_held)

    def hold(self, is_held: bool) -> None:
        """While the tabs are held, not even the one that is shown starts work."""
        self._is_held = is_held
        for name, panel in self.panels.items():
            panel.pause(is_held or name != self.bar.value)

    def show(self, network: Network, keep: bool = False) -> None:
        """With ``keep``, or under another filter of one network, each tab keeps its question."""
        old, self.network = self.network, network
        keep = keep or network.whole is old.whole
        if network.graph is not old.graph and network.graph is not None:
            for panel in self.panels.values():
                panel.set_graph(network.graph, keep=keep, steps=network.steps)

    def configure(self, network: Network, settings: Any, screens: Any = ()) -> None:
        """Apply all of the settings, or raise `InputError` and put everything back."""
        shared = {key: v for key, v in settings.items() if key not in ("tab", "ties", *TABS)}
        tab = check_choice("tab", settings.get("tab", self.bar.value), TABS)
        was_held, old = self._is_held, self.network
        self.hold(True)
        before = {name: (p.settings, p.screen) for name, p in self.panels.items() if old.graph}
        try:
            self.show(network)
            self._share(shared, tab)
            for name in filter(settings.__contains__, TABS):
                self.panel_of(name).settings = settings[name]
                if name in screens:
                    self.panels[name].screen = screens[name]
            self.bar.value = tab
        except InputError:
            self.show(old)
            for name, (values, screen) in before.items():
                self.panels[name].settings, self.panels[name].screen = values, screen
            raise
        finally:
            self.hold(was_held)

    def _share(self, values: dict[str, Any], shown: str) -> None:
        """Give each tab those of the values that it takes. The shown one must take all it has."""
        panels = {name: self.panel_of(name) for name in TABS if values}
        unused = set(values)
        errors: dict[str, InputError] = {}
        for name, panel in panels.items():
            keys = [key for key in ("structure", *panel.setting_names()) if key in values]
            own = {key: values[key] for key in keys if panel.has_setting(key)}
            for part in [own] if name == shown else [{key: own[key]} for key in own]:
                try:
                    panel.settings = part
                    unused -= part.keys()
                except InputError as error:
                    if name == shown:
                        raise
                    errors |= dict.fromkeys(part, error)
        for key in unused:
            known = dict.fromkeys(name for p in panels.values() for name in p.setting_names())
            names = listed(["tab", "ties", *TABS, *known], 60)
            raise errors.get(key) or InputError(
                f"Explorer has no setting {key!r:.60}. It has {names}."
            )

    def panel_of(self, name: str) -> Panel:
        if name not in self.panels:
            module, kind = TABS[name]
            panel = getattr(import_module(f"explorer.panels.tabs.{module}"), kind)()
            panel.pause(True)
            controls.set_visible(panel, False)
            if self.network.graph is not None:
                panel.set_graph(self.network.graph, steps=self.network.steps)
            if first := next(iter(self.panels.values()), None):
                traitlets.link((first.picture, "appearance"), (panel.picture, "appearance"))
            self._on_panel(panel)
            self.panels[name] = panel
            self.pages.children += (panel,)
        return self.panels[name]
