"""The `rngbattery` command."""

import gc

from rngbattery._basics import interrupts


def start() -> None:
    interrupts.watch()  # Before the imports, which take long enough to be interrupted.
    # The imports make a million lasting objects. Sweeping them, as they come and again at exit,
    # would take a fifth of a short run.
    gc.set_threshold(200_000)
    try:
        from rngbattery._cli.main import launch

        launch()
    finally:
        gc.freeze()
        if interrupts.pending():
            interrupts.leave()


if __name__ == "__main__":
    start()
