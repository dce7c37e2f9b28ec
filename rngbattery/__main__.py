"""The `rngbattery` command."""

from rngbattery._basics import interrupts


def start() -> None:
    interrupts.watch()  # Before the imports, which take long enough to be interrupted.
    try:
        from rngbattery._cli.main import launch

        launch()
    finally:
        if interrupts.pending():
            interrupts.leave()


if __name__ == "__main__":
    start()
