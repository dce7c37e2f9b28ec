"""The built-in laws."""

from rngbattery.plugin import Law

LAWS: list[type[Law]] = []
