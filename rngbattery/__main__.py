from rngbattery._cli.main import launch

launch()
