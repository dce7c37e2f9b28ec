"""`rngbattery.check_seeding`."""
