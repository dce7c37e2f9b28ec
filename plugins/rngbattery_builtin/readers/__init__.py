"""The built-in readers."""

from rngbattery.plugin import Reader

READERS: list[type[Reader]] = []
