"""Changed copies of frozen dataclasses. A look makes hundreds."""

from typing import TypeVar

Record = TypeVar("Record")


def changed(record: Record, **fields: object) -> Record:
    """As `dataclasses.replace`, but quicker, for a class that has no `__post_init__`."""
    copy = object.__new__(type(record))
    vars(copy).update(vars(record), **fields)
    return copy
