"""A Python file as a plugin."""

import importlib.util
import os
import sys
import zlib
from pathlib import Path
from types import ModuleType

from rngbattery._basics.errors import PluginError, describe_exception


def import_plugin_file(path: Path) -> ModuleType:
    """Run the file afresh. Like a script, it may import the modules that lie beside it."""
    resolved = path.resolve()
    name = f"rngbattery_plugin_{zlib.crc32(os.fsencode(resolved)):08x}"
    spec = importlib.util.spec_from_file_location(name, path)
    if not path.is_file() or spec is None:
        raise PluginError(f"plugin {path} is not a Python file")
    # Dataclasses and numba's cache look a module up by its name.
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    sys.path.append(folder := str(resolved.parent))
    try:
        # Not from stored bytecode, which misses an edit made within the same second.
        exec(compile(path.read_bytes(), resolved, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        raise PluginError(f"plugin {path} failed to load: {describe_exception(error)}") from error
    finally:
        sys.path[:] = [entry for entry in sys.path if entry is not folder]
    return module
