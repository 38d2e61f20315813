"""What each rule is called, and each finding in words. It needs no database, so `faultsheet check` shares it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from .methods.rules import Hit, Row

_LONGEST_QUOTE = 80
_MOST_ROWS_NAMED = 4


@dataclass(frozen=True)
class Rule:
    title: StrOrPromise
    message: StrOrPromise
    remedy: StrOrPromise


#: The gravest first. The keys are stored in waivers, and are never renamed.
RULES = {
    "action_missing": Rule(
        _("Required action is missing"),
        _("Action is required (%(ratings)s), and none is planned."),
        _("Add a recommended action, or waive the finding with the reason why the risk is accepted."),
    ),
    "safety_severity": Rule(
        _("Safety failure under S 9"),
        _("“%(mode)s” is a safety failure, but its worst S is %(severity)s."),
        _("Rate it 9 for loss of equipment or 10 for loss of life, or choose another failure category."),
    ),
    "carried_severity": Rule(
        _("Rated lower than what it causes"),
        _("“%(mode)s” has S %(severity)s, but leads to “%(source)s”, which has S %(carried)s."),
        _("Apply the carried severity, or remove the link from the failure net if it does not hold."),
    ),
    "two_severities": Rule(
        _("One effect with two severities"),
        _("“%(effect)s” is rated differently: %(places)s."),
        _("Give the effect one severity, or word the effects so that the difference shows."),
    ),
    "detection_without_control": Rule(
        _("D credits a control that is not there"),
        _("D is %(detection)s, but no control is named. With none, D is %(top)s."),
        _("Name the control that earns this rating, or give D the highest rating of the scale."),
    ),
    "rerating_without_action": Rule(
        _("Rated again with no action"),
        _("The rating changes (%(changes)s), but no action says why."),
        _("Describe the action that earns the new rating, or empty the ratings after action."),
    ),
    "alpha_sum": Rule(
        _("Mode ratios do not add to 1"),
        _("The mode ratios (α) of “%(item)s” add to %(sum)s."),
        _("Share the item's whole failure rate among its modes, or add the mode that is missing."),
    ),
    "no_effect": Rule(
        _("Mode with no effect"),
        _("“%(mode)s” has no effect."),
        _("Write what the next level up or the user would notice."),
    ),
    "no_cause": Rule(
        _("Mode with no cause"),
        _("“%(mode)s” has no cause."),
        _("Write at least one cause, so that occurrence and detection can be rated."),
    ),
    "duplicate_mode": Rule(
        _("Near-duplicate modes"),
        _("“%(mode)s” reads like “%(other)s” in row %(row)s, of the same item."),
        _("If they are one mode, give both the same words and category. If not, word them so that they differ."),
    ),
    "essential_without_mode": Rule(
        _("Essential cell with no mode"),
        _("“%(item)s” is essential to “%(function)s”, but no worksheet has a failure mode for that."),
        _("Add a failure mode for this item and function, or change the cell's mark in the matrix."),
    ),
    "requirement_without_mode": Rule(
        _("Requirement with no mode"),
        _("No failure mode covers this requirement: %(requirement)s"),
        _("Link the requirement to a function, and give that function a failure mode."),
    ),
}


def quote(text: str) -> str:
    line = " ".join(text[: 2 * _LONGEST_QUOTE].split())
    return line if len(line) <= _LONGEST_QUOTE else f"{line[: _LONGEST_QUOTE - 1]}…"


def sentence(rule: str, parts: dict[str, Any]) -> str:
    """`parts` are those of `parts_of`. They are the same in every language, so one result serves every reader."""
    if rule == "two_severities":
        places = (gettext("S %(severity)s in row %(rows)s") % each for each in parts["places"])
        parts = parts | {"places": "; ".join(places)}
    return str(RULES[rule].message) % parts


def parts_of(hit: Hit, rows: Sequence[Row], number: Callable[[int], int]) -> dict[str, Any]:
    """What fills the rule's message. `number` gives a row's number from its index."""
    row = rows[hit.rows[0]]
    parts: dict[str, Any] = hit.values | {"mode": quote(row["failure_mode"])}
    match hit.rule:
        case "action_missing":
            ratings = [f"{name[0].upper()} {value}" for name, value in hit.values.items() if value]
            parts["ratings"] = ", ".join(ratings + [f"AP {row['ap']}"] * bool(row["ap"]))
        case "rerating_without_action":
            changes = (f"{name[0].upper()} {old or '–'} → {new}" for name, (old, new) in hit.values.items())
            parts["changes"] = ", ".join(changes)
        case "two_severities":
            parts["effect"], parts["places"] = quote(row["effect"]), []
            for severity in reversed(hit.values["severities"]):
                numbers = [number(index) for index in hit.rows if rows[index]["severity"] == severity]
                named = ", ".join(map(str, numbers[:_MOST_ROWS_NAMED])) + "…" * (len(numbers) > _MOST_ROWS_NAMED)
                parts["places"].append({"severity": severity, "rows": named})
        case "duplicate_mode":
            parts |= {"other": quote(rows[hit.others[0]]["failure_mode"]), "row": number(hit.others[0])}
        case "alpha_sum":
            parts |= {"item": quote(row["item"]), "sum": f"{hit.values['sum']:g}"}
        case "carried_severity":
            parts |= {"severity": hit.values["severity"] or "–", "source": quote(hit.values["source"])}
    return parts
