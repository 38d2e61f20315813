"""Whether a stored run still describes its plan, and if not, why."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from ..models import Candidate, Plan, Run, RunKind
from ..money import format_money
from .inputs import COMPARED, Inputs, opened
from .shapes import VERSION

_FLEET = ("currency", "systems", "annual_hours", "support_years")
_BY_GOAL = {"contract": ("equipment_cost", "total_share"), "delivery": ("equipment_cost", "delivery_share")}
MOST_NAMED = 5


def _changed(name: str, label: str, old: Any, new: Any, currency: str) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        if value is not None and name in ("unit_price", "equipment_cost"):
            return format_money(Decimal(value), currency)
        return "–" if value is None else value if isinstance(value, str) else f"{value:,.10g}"

    return _("%(input)s was %(old)s and is now %(new)s.") % {"input": label, "old": shown(old), "new": shown(new)}


def is_adopted(run: Run, now: Inputs) -> bool:
    return bool(now.listed) and run.results.get("adopted") == now.listed_digest


def reasons(run: Run, now: Inputs, *, named: bool = False, lists: bool = True) -> list[str]:
    """Empty for a run that is up to date, as it is again once an edit is taken back.

    `named` opens the run's file, to say which candidates changed. Without `lists`, the Cr ranking's list is ignored.
    """
    was, basis = run.basis, now.basis
    money = _BY_GOAL.get(run.settings["goal"], ()) if run.kind == RunKind.STOCK else ("equipment_cost",)
    found = [
        _changed(name, capfirst(str(Plan.logged_fields()[name].verbose_name)), was[name], new, basis.currency)
        for name in (*_FLEET, *money)
        if was[name] != (new := getattr(basis, name))
    ]
    if was["candidates"] != basis.candidates:
        changes = _candidates(opened(run)[0], now) if named else iter(())
        found += list(islice(changes, MOST_NAMED)) or [_("The candidates have changed.")]
        if more := sum(1 for _each in changes):
            found.append(_("Further changes to candidates: %(count)s.") % {"count": f"{more:,}"})
    if lists and was["listed"] != basis.listed and not is_adopted(run, now):
        found.append(_("The stage 1 list, which the Cr ranking buys from, has changed."))
    if lists and run.kind == RunKind.SENSITIVITY and was["needs"] != basis.needs:
        found.append(_("The human-error needs have changed."))
    if run.method_version != VERSION:
        found.append(_changed("", _("Method version"), run.method_version, VERSION, ""))
    return found


def _candidates(then: Inputs, now: Inputs) -> Iterator[str]:
    labels = {name: str(field.verbose_name) for name, field in Candidate.logged_fields().items()}
    labels |= {"planned_quantity": _("planned quantity"), "insurance": _("insurance item")}
    before = {each.id: each for each in then.parts}
    for part in now.parts:
        if (old := before.pop(part.id, None)) is None:
            yield _("“%(name)s” is a new candidate.") % {"name": part.name}
            continue
        for name in COMPARED:
            if (was := getattr(old, name)) != (value := getattr(part, name)):
                yield _changed(name, f"{part.name}: {labels[name]}", was, value, now.basis.currency)
    for part in before.values():
        yield _("“%(name)s” is no longer a candidate.") % {"name": part.name}
