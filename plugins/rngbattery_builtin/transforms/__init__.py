"""The built-in transforms."""

from rngbattery.plugin import Transform

TRANSFORMS: list[type[Transform]] = []
