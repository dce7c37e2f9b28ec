"""Finding plugins, and their components by name."""

import importlib.metadata
import importlib.util
import inspect
import os
import re
import sys
import warnings
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pluggy

from rngbattery._basics.errors import (
    BatteryWarning,
    PluginError,
    UsageError,
    describe_exception,
)
from rngbattery._model.catalogue import BASE_CLASSES, Catalogue
from rngbattery._model.components.report_format import ReportFormat
from rngbattery._model.components.suite import Suite
from rngbattery._plugins import hookspecs

_GIVEN_AS_INSTANCES = (Suite, ReportFormat)
_NAME = re.compile(r"\w[\w.+*-]*")


class Registry(Catalogue):
    """The installed plugins (unless `installed` is false) and those given. Nothing is global.

    A broken installed plugin or a repeated name is a BatteryWarning and an entry in `problems`.
    The first of two equal names stays.
    """

    def __init__(self, plugins: Iterable[Any] = (), *, installed: bool = True) -> None:
        self.problems: list[str] = []
        self.versions: dict[str, str] = {}  # Of the installed plugin packages.
        self._manager = pluggy.PluginManager("rngbattery")
        self._manager.add_hookspecs(hookspecs)
        self._added: list[tuple[str, Any]] = []
        self._found: dict[str, dict[str, tuple[Any, str]]] = {}
        if installed:
            self._load_installed()
        for plugin in plugins:
            self.register(plugin)

    def register(self, plugin: Any) -> None:
        """Add a plugin: a module or an object with hooks, or the path of a Python file."""
        if isinstance(plugin, str | os.PathLike):
            name, plugin = os.fspath(plugin), _import_file(Path(plugin))
        else:
            name = getattr(plugin, "__name__", f"{type(plugin).__name__}@{id(plugin):x}")
        if not self._manager.is_registered(plugin) and not self._manager.has_plugin(name):
            self._register(plugin, name)

    def add(self, *components: Any) -> None:
        """Add generator, transform, estimator or test classes, suites or report formats."""
        for component in components:
            kind = next((kind for kind in BASE_CLASSES if _is_of_kind(component, kind)), None)
            if kind is None:
                raise UsageError(f"{component!r} is not a component that a plugin can supply")
            self._added.append((kind, component))
            self._found.pop(kind, None)

    def _load_installed(self) -> None:
        def package(point: importlib.metadata.EntryPoint) -> str:
            return point.dist.name if point.dist else point.name

        points = importlib.metadata.entry_points(group="rngbattery")
        # Our own package goes first, so that installing a plugin never changes a built-in name.
        for point in sorted(points, key=lambda p: (package(p) != "rngbattery", package(p), p.name)):
            name = f"{point.name} ({package(point)})"
            try:
                self._register(point.load(), name)
            except (Exception, SystemExit) as error:
                self._complain(f"plugin {name} failed to load: {describe_exception(error)}")
            else:
                self.versions[package(point)] = point.dist.version if point.dist else ""

    def _register(self, plugin: Any, name: str) -> None:
        try:
            self._manager.register(plugin, name)
            self._manager.check_pending()
            if not self._manager.get_hookcallers(plugin):
                raise ValueError("it has no function marked with @hookimpl")
        except (pluggy.PluginValidationError, ValueError) as error:
            if self._manager.is_registered(plugin):
                self._manager.unregister(plugin)
            raise PluginError(f"plugin {name} is not valid: {error}") from error
        self._found.clear()

    def _entries(self, kind: str) -> dict[str, tuple[Any, str]]:
        if kind not in BASE_CLASSES:
            raise UsageError(f"there is no kind {kind!r}; the kinds are {', '.join(BASE_CLASSES)}")
        if kind not in self._found:
            found: dict[str, tuple[Any, str]] = {}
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

    def _offers(self, kind: str) -> list[tuple[Any, str]]:
        offers: list[tuple[Any, str]] = []
        # One plugin at a time: pluggy's own call would lose them all to one exception.
        for hook in getattr(self._manager.hook, f"rngbattery_{kind}").get_hookimpls():
            try:
                offers += [(component, hook.plugin_name) for component in hook.function() or ()]
            except (Exception, SystemExit) as error:
                reason = describe_exception(error)
                self._complain(f"plugin {hook.plugin_name} failed to list its {kind}: {reason}")
        return offers + [(item, "Registry.add") for added, item in self._added if added == kind]

    def _complain(self, problem: str) -> None:
        if problem not in self.problems:
            self.problems.append(problem)
            warnings.warn(problem, BatteryWarning, stacklevel=2)


def with_plugins(registry: Registry | None, plugins: Iterable[Any]) -> Registry:
    """The caller's registry, or a new one, once `plugins` are registered in it."""
    registry = registry or Registry()
    for plugin in plugins:
        registry.register(plugin)
    return registry


def _is_of_kind(component: Any, kind: str) -> bool:
    if BASE_CLASSES[kind] in _GIVEN_AS_INSTANCES:
        return isinstance(component, BASE_CLASSES[kind])
    return inspect.isclass(component) and issubclass(component, BASE_CLASSES[kind])


def _import_file(path: Path) -> Any:
    name = f"rngbattery_plugin_{zlib.crc32(os.fsencode(path.resolve())):08x}"
    spec = importlib.util.spec_from_file_location(name, path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise PluginError(f"plugin {path} is not a Python file")
    # Dataclasses and numba's cache look a module up by its name.
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        raise PluginError(f"plugin {path} failed to load: {describe_exception(error)}") from error
    return module
