"""The rngbattery command. Modules here import little, so that --help is instant."""
