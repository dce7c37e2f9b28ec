"""Finding plugins, and their components by name."""

import inspect
import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

import pluggy

from rngbattery._basics.errors import (
    BatteryWarning,
    PluginError,
    UsageError,
    describe_exception,
)
from rngbattery._model.components.known_generator import KnownGenerator
from rngbattery._model.components.report_format import ReportFormat
from rngbattery._model.components.suite import Suite
from rngbattery._plugins import hookspecs
from rngbattery._plugins.hookspecs import Plugin
from rngbattery._plugins.installed import installed_plugins
from rngbattery._plugins.kinds import BASE_CLASSES, Component, TypedCatalogue
from rngbattery._plugins.plugin_file import import_plugin_file

_GIVEN_AS_INSTANCES = (Suite, ReportFormat, KnownGenerator)
_NAME = re.compile(r"\w[\w.+*-]*")


class Registry(TypedCatalogue):
    """The installed plugins (unless `installed` is false) and those given. Nothing is global.

    A broken installed plugin or a repeated name is a BatteryWarning and an entry in `problems`.
    The first of two equal names stays.
    """

    def __init__(self, plugins: Iterable[Plugin] = (), *, installed: bool = True) -> None:
        self.problems: list[str] = []
        self.versions: dict[str, str] = {}  # Of the installed plugin packages.
        # By the plugin's name, in the order of arrival, which no hook's options can change.
        self._plugins: dict[str, pluggy.PluginManager] = {}
        self._added: list[tuple[str, Component]] = []
        self._found: dict[str, dict[str, tuple[Component, str]]] = {}
        if installed:
            self._load_installed()
        for plugin in [plugins] if isinstance(plugins, str) else plugins:
            self.register(plugin)

    def register(self, plugin: Plugin) -> None:
        """Add a plugin: a module or an object with hooks, or the path of a Python file.

        A file or a module that is registered again replaces its earlier self.
        """
        loaded: object = plugin
        if isinstance(plugin, str | os.PathLike):
            name, loaded = os.fspath(plugin), import_plugin_file(Path(plugin))
        else:
            name = getattr(plugin, "__name__", f"{type(plugin).__name__}@{id(plugin):x}")
        known = (key for key, manager in self._plugins.items() if manager.is_registered(loaded))
        self._register(loaded, next(known, name))

    def add(self, *components: Component) -> None:
        """Add classes such as generators and tests, suites or report formats.

        Each replaces any that an earlier call added under its name, as when a notebook's cell
        is run again.
        """
        added = [(_kind_of(component), component) for component in components]
        names = {(kind, getattr(component, "name", None)) for kind, component in added}
        kept = [(k, old) for k, old in self._added if (k, getattr(old, "name", None)) not in names]
        self._added = kept + added
        self._found.clear()

    def _load_installed(self) -> None:
        for package, version, point in installed_plugins():
            name = f"{point.name} ({package})"
            try:
                self._register(point.load(), name)
            except (Exception, SystemExit) as error:
                self._complain(f"plugin {name} failed to load: {describe_exception(error)}")
            else:
                self.versions[package] = version

    def _register(self, plugin: object, name: str) -> None:
        # A manager each: pluggy's own call would lose every plugin to one plugin's exception.
        manager = pluggy.PluginManager("rngbattery")
        manager.add_hookspecs(hookspecs)
        try:
            manager.register(plugin, name)
            manager.check_pending()
            if not manager.get_hookcallers(plugin):
                raise ValueError("it has no function marked with @hookimpl")
        except (pluggy.PluginValidationError, ValueError) as error:
            raise PluginError(f"plugin {name} is not valid: {error}") from error
        self._plugins[name] = manager
        self._found.clear()

    def _entries(self, kind: str) -> dict[str, tuple[Component, str]]:
        if kind not in BASE_CLASSES:
            raise UsageError(f"there is no kind {kind!r}; the kinds are {', '.join(BASE_CLASSES)}")
        if kind not in self._found:
            found: dict[str, tuple[Component, str]] = {}
            for component, plugin in self._offers(kind):
                name = getattr(component, "name", None)
                if not _is_of_kind(component, kind):
                    self._complain(f"plugin {plugin} lists {component!r} among its {kind}")
                elif not (isinstance(name, str) and _NAME.fullmatch(name)):
                    self._complain(f"plugin {plugin} gives {component!r} no valid name")
                elif name in found:
                    self._complain(
                        f"plugin {plugin} repeats the name {name!r} among its {kind}; "
                        f"the one from {found[name][1]} is used"
                    )
                else:
                    found[name] = component, plugin
            self._found[kind] = found
        return self._found[kind]

    def _offers(self, kind: str) -> list[tuple[Component, str]]:
        offers: list[tuple[Component, str]] = []
        for name, manager in self._plugins.items():
            try:
                for components in getattr(manager.hook, f"rngbattery_{kind}")():
                    offers += [(component, name) for component in components]
            except (Exception, SystemExit) as error:
                reason = describe_exception(error)
                self._complain(f"plugin {name} failed to list its {kind}: {reason}")
        return offers + [(item, "Registry.add") for added, item in self._added if added == kind]

    def _complain(self, problem: str) -> None:
        if problem not in self.problems:
            self.problems.append(problem)
            warnings.warn(problem, BatteryWarning, stacklevel=2)


def with_plugins(registry: Registry | None, plugins: Iterable[Plugin]) -> Registry:
    """The caller's registry, or a new one, once `plugins` are registered in it."""
    registry = registry or Registry()
    for plugin in plugins:
        registry.register(plugin)
    return registry


def _is_of_kind(component: object, kind: str) -> bool:
    if BASE_CLASSES[kind] in _GIVEN_AS_INSTANCES:
        return isinstance(component, BASE_CLASSES[kind])
    return inspect.isclass(component) and issubclass(component, BASE_CLASSES[kind])


def _kind_of(component: object) -> str:
    for kind in BASE_CLASSES:
        if _is_of_kind(component, kind):
            return kind
    raise UsageError(f"{component!r} is not a component that a plugin can supply")
