"""Low-discrepancy sequences: points spread more evenly than random ones."""

from rngbattery.plugin import Generator

GENERATORS: list[type[Generator]] = []
