"""The errors that bad input raises."""

from collections.abc import Iterable


class BatteryError(Exception):
    """Bad usage or input. The message is complete without a traceback."""


class UsageError(BatteryError, ValueError):
    """An argument, a name or a parameter is wrong."""


class InputError(BatteryError, ValueError):
    """The data cannot be read, or is not what it was declared to be."""


class PluginError(BatteryError):
    """A plugin cannot be loaded, or breaks its contract."""


class BatteryWarning(UserWarning):
    """A result or a plugin that needs a second look."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """' Did you mean ...?' for the closest known names, or nothing."""
    import difflib

    close = difflib.get_close_matches(name.lower(), list(known), n=3, cutoff=0.6)
    return f" Did you mean {' or '.join(close)}?" if close else ""


def describe_exception(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
