"""`rngbattery warm`."""

import time

import click

from rngbattery._basics.errors import UsageError
from rngbattery._cli.compiling import announced_compiling
from rngbattery._cli.console import say


@click.command("warm", short_help="Compile everything now, so that no later run has to.")
@click.option("--workers", type=int, help="Processes. By default one a core, up to 8.")
def command(workers: int | None) -> None:
    """Compile all kernels into the cache, as for a container's image.

    The cache is the folder in RNGBATTERY_CACHE, or else in NUMBA_CACHE_DIR, or else your own cache
    folder.
    """
    from rngbattery._engine.options import RunOptions
    from rngbattery._kernels import ahead, cache, listing, store
    from rngbattery._plugins.registry import Registry

    cores, registry = RunOptions(workers=workers).worker_count(), Registry()
    kinds = "tests", "generators", "transforms", "readers", "entropy_estimators"
    plan = listing.listed(c.__module__ for kind in kinds for c in registry.all(kind).values())
    with announced_compiling(), ahead.compiling_ahead(plan, cores) as crew:
        if crew.missing() and not store.is_writable():
            raise UsageError(
                f"cannot write to {store.folder()}. Set RNGBATTERY_CACHE to another folder."
            )
        while crew.compile_next():
            pass
        while crew.is_busy():
            time.sleep(0.05)
    for entry in plan:  # Any that a helper left, and all of them where the store cannot be used.
        if not store.has(ahead.key_of(entry)):
            entry.kernel.compile(entry.signature)
    place = store.folder() if cache.is_usable() else "numba's own cache"
    say(f"All {len(plan)} kernels are in {place}.")
