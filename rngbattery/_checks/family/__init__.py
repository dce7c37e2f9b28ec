"""`rngbattery.check_family`."""
