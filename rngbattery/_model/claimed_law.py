"""From what a user gives as `dist` to a law."""

from typing import Any

from rngbattery._basics.errors import UsageError, suggestion
from rngbattery._basics.specs import construct, parse_spec
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.components.law import Law
from rngbattery._model.scipy_laws import describe_law, parse_law


def resolve_law(given: object, catalogue: Catalogue) -> Any:
    """A `Law`, or a frozen scipy.stats law of one variable."""
    if isinstance(given, Law):
        return given
    known = catalogue.all("laws")
    if isinstance(given, type) and issubclass(given, Law):
        return construct(given, given.name, {})
    if not isinstance(given, str):
        adopted = (law for kind in known.values() if (law := kind.adopt(given)) is not None)
        return next(adopted, None) or parse_law(given)
    name = given.partition(":")[0].strip()
    if name in known:
        return construct(known[name], name, parse_spec(given, known[name].verbatim)[1])
    try:
        return resolve_law(parse_law(given, several=True), catalogue)
    except UsageError:
        from scipy import stats

        if not hasattr(stats, name) and (hint := suggestion(name, known)):
            raise UsageError(f"there is no law {name!r}.{hint}") from None
        raise


def spell_law(law: object) -> str:
    return str(law) if isinstance(law, Law) else describe_law(law)
