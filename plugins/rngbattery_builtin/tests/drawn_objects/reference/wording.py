"""A count in the draws beside that in the reference, in words."""

from rngbattery_builtin.tests.drawn_objects.words import told_apart


def in_both(seen: int, size: int, rest: int, other: int, what: str) -> str:
    if min(seen, rest) < 100:
        return f"{seen:,} of {size:,} draws {what}, against {rest:,} of the reference's {other:,}"
    own, theirs = told_apart(100 * seen / size, 100 * rest / other)
    return f"{own}% of the draws {what}, against {theirs}% of the reference's"
