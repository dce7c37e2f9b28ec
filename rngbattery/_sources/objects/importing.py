"""`py:module:attribute`."""

import importlib
import sys
from pathlib import Path
from typing import Any

from rngbattery._basics.errors import UsageError, describe_exception, suggestion


def import_attribute(spec: str) -> Any:
    """The object that `spec` names. Modules are found in the current directory too."""
    module_name, _, path = spec.removeprefix("py:").partition(":")
    module_name = module_name.removesuffix(".py")
    if not path and module_name in ("random", "numpy.random"):  # Each is a generator by itself.
        return _import_module(module_name)
    if not all(part.isidentifier() for part in [*module_name.split("."), *path.split(".")]):
        raise UsageError(f"write py:module:attribute, such as py:mymodule:draw, not {spec!r}")
    found = _import_module(module_name)
    for name in path.split("."):
        if not hasattr(found, name):
            hint = suggestion(name, [known for known in dir(found) if not known.startswith("_")])
            raise UsageError(f"{spec}: there is no attribute {name!r}.{hint}")
        found = getattr(found, name)
    return found


def _import_module(name: str) -> object:
    here = str(Path.cwd())
    sys.path.insert(0, here)
    importlib.invalidate_caches()
    try:
        return importlib.import_module(name)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
            hint = suggestion(name, [path.stem for path in Path().glob("*.py")])
            raise UsageError(
                f"there is no module {name!r}, installed or in the current directory.{hint}"
            ) from None
        raise UsageError(f"importing {name} raised {describe_exception(error)}") from error
    finally:
        if here in sys.path:
            sys.path.remove(here)
