"""The built-in generators."""

from rngbattery.plugin import Generator

GENERATORS: list[type[Generator]] = []
