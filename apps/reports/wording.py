"""Values as text, the same in every format."""

from datetime import date

from django.utils.translation import ngettext

from .blocks import Cell, Table, Value

UNKNOWN = "–"


def show(value: Value, decimals: int = 0) -> str:
    if value is None:
        return UNKNOWN
    if isinstance(value, date):
        return value.isoformat()
    return value if isinstance(value, str) else f"{value:z,.{decimals}f}"


def show_input(value: Value) -> str:
    """An input of a formula, with the digits that it takes to repeat the calculation."""
    return f"{value:,.10g}" if isinstance(value, float) else show(value)


def significant(value: float | None, digits: int = 4) -> str:
    """A number of any size: "1,277", "0.01183", "1.766e-6"."""
    if value is None:
        return UNKNOWN
    if 10**digits <= abs(value) < 1e9:
        return show(value)
    small_or_large = value and not 1e-3 <= abs(value) < 1e9
    if not small_or_large:
        return f"{value:z,.{digits}g}"
    mantissa, _e, power = f"{value:.{digits - 1}e}".partition("e")
    return f"{float(mantissa):.{digits}g}e{int(power)}" if power else UNKNOWN


def cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def named(cell: Cell) -> str:
    """What a cell of a matrix counts: "1, 2, 7 +40"."""
    names = ", ".join(each.text for each in cell.references)
    return f"{names} +{show(cell.unnamed)}" if names and cell.unnamed else names


def omission(table: Table) -> str:
    if not table.omitted:
        return ""
    rest = ngettext("%(count)s more row is not shown.", "%(count)s more rows are not shown.", table.omitted)
    return f"{table.selection} {rest % {'count': show(table.omitted)}}".strip()
