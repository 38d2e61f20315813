"""The import kind for paper answers: a line for each expert, and a column for each pair of criteria."""

import re
from dataclasses import replace
from functools import partial
from itertools import permutations, product
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.text import format_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, override

from apps.exchange import plain
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.exchange.reading.results import ERROR, WARNING
from apps.jobs.running import Progress
from apps.tables import Workbook
from apps.tables.cells import number
from apps.tables.labels import FieldSpec, Kind, Vocabulary

from . import services
from .exporting import pair_labels
from .methods.judgements import MOST_CRITERIA, on_scale, pairs, written
from .models import Survey
from .results import consistency

_NAMES = "expert, respondent, judge, evaluator, 전문가, 응답자, 평가자"
_WORDS = Vocabulary([FieldSpec("expert", Kind.ANY, _NAMES, weak="name, 이름, 성명")], subject="expert")
#: What Excel makes of a typed 1/5, with the month or the day first.
_DATE = re.compile(r"\d{4}-(?:01-0([2-9])|0([2-9])-01)")


def _field(pair: tuple[int, ...]) -> str:
    return f"pair_{min(pair) + 1}_{max(pair) + 1}"


def _bare(text: str) -> str:
    return "".join(filter(str.isalnum, services.key_of(text)))


def _survey(to: Destination) -> Survey:
    survey = to.project.surveys.filter(pk=to.target, closed_at=None).first() if to.target else None
    if survey is None:
        raise ValidationError({"target": _("Name an open survey of this project.")})
    return survey


def _check_target(to: Destination) -> None:
    _survey(to)


def _spellings(survey: Survey) -> list[set[str]]:
    """What each criterion may be called."""
    if not survey.on_ratings:
        return [{_bare(name)} for name in survey.names]
    found = [{"s"}, {"o"}, {"d", "detectability"}]
    for language, _name in settings.LANGUAGES:
        with override(language):
            for spellings, name in zip(found, survey.names, strict=True):
                spellings.add(_bare(name))
    return found


def _place_pairs(table: plain.Plain, spellings: list[set[str]], chosen: set[int]) -> set[str]:
    """Matches labels exactly, since "O : S" is the reverse of "S : O". Gives the fields whose labels are reversed."""
    known = {
        first + word + second: pair
        for pair in permutations(range(len(spellings)), 2)
        for first, word, second in product(spellings[pair[0]], ("", "vs", "versus", "대"), spellings[pair[1]])
    }
    reversed_fields = set()
    for index, heading in enumerate(table.header.headings):
        labels = (_bare(each) for each in (heading.label, *heading.own))
        if (pair := next((known[each] for each in labels if each in known), None)) is None:
            continue
        field = _field(pair)
        if index not in chosen and field not in table.places:
            table.places[field] = index
            table.columns[index] = replace(table.columns[index], field=field, reason=_("By its label."))
        if pair[0] > pair[1] and table.places.get(field) == index:
            reversed_fields.add(field)
    return reversed_fields


def _judgement(cell: str, first: set[str], second: set[str]) -> float | None:
    """Reads 5, 1/5, 0.2, -5 (for the second), and the winner with its strength, as "O 5"."""
    if dated := _DATE.fullmatch(cell):
        return 1 / int(dated[1] or dated[2])
    above, slash, below = cell.replace(":", "/").partition("/")
    top, bottom = number(above), number(below) if slash else 1
    if top and bottom:
        return on_scale(top / bottom if top > 0 else -bottom / top)
    bare = _bare(cell)
    if re.fullmatch("[1-9]", bare[-1:]) and bare[:-1] in first | second:
        return float(bare[-1]) if bare[:-1] in first else 1 / int(bare[-1])
    return None


def _answers(table: plain.Plain, survey: Survey, flipped: set[str]) -> dict[int, tuple[str, list[float]]]:
    """By row. A row with any cell that cannot be read is left out whole."""
    spellings, found = _spellings(survey), {}
    for row, cells in table.lines():
        name = " ".join(cells.pop("expert", "").split())
        if not cells:
            continue
        if not 0 < len(name) <= services.LONGEST_NAME:
            table.note(
                "left_out", ERROR, row, "expert", _("A name has 1 to 100 characters: “%(name)s”.") % {"name": name[:40]}
            )
            continue
        judgements = []
        for pair in pairs(len(spellings)):
            field = _field(pair)
            cell, sides = cells.get(field, ""), pair[::-1] if field in flipped else pair
            if (value := _judgement(cell, *(spellings[each] for each in sides))) is None:
                message = services.off_scale(cell[:40]) if cell else _("This comparison has no answer.")
                table.note("left_out", ERROR, row, field, message)
                continue
            if _DATE.fullmatch(cell):
                message = _("The date %(date)s was read as %(fraction)s.") % {"date": cell, "fraction": written(value)}
                table.note("dated", WARNING, row, field, message)
            judgements.append(on_scale(1 / value if field in flipped else value) or value)
        if len(judgements) == len(pairs(len(spellings))):
            found[row] = name, judgements
        if len(found) > services.MOST_EXPERTS:
            break
    return found


def _read(workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
    survey, met = _survey(to), set()
    labels = dict(zip(map(_field, pairs(len(survey.names))), pair_labels(survey), strict=True))
    stored = {services.key_of(each.name): each.judgements for each in survey.experts.all()}
    tables, outcome = plain.tables(workbook, choices, _WORDS, _("Expert"))
    for table in tables:
        chosen = set(map(int, choices.get(table.sheet.name, {}).get("columns") or ()))
        flipped, kept = _place_pairs(table, _spellings(survey), chosen), {}
        if missing := [label for field, label in labels.items() if field not in table.places]:
            outcome.problem = outcome.problem or _("No column was found for “%(field)s”.") % {"field": missing[0]}
        for row, (name, judgements) in ({} if outcome.problem else _answers(table, survey, flipped)).items():
            if (key := services.key_of(name)) in met:
                table.note("left_out", ERROR, row, "expert", _("“%(name)s” is in this file twice.") % {"name": name})
                continue
            if stored.get(key) not in (None, judgements):
                message = _("“%(name)s” has answered already. This line replaces that answer.") % {"name": name}
                table.note("replaced", WARNING, row, "expert", message)
            met.add(key)
            kept[row] = name, judgements
        crs = [consistency(survey, judgements)["cr"] for _name, judgements in kept.values()]
        outcome.sheets.append(
            table.described(
                figures=[
                    Figure("answers", _("Answers"), len(kept)),
                    Figure("inconsistent", _("Inconsistent"), sum(each >= survey.cr_limit for each in crs)),
                ],
                headings=[Heading(_("Expert")), *(Heading(each, "number") for each in (*labels.values(), "CR"))],
                rows=[
                    [name, *map(written, own), f"{cr:.3f}"] for (name, own), cr in zip(kept.values(), crs, strict=True)
                ],
                source_rows=[row + 1 for row in kept],
                payload=dict(kept.values()),
            )
        )
    if len(met | set(stored)) > services.MOST_EXPERTS:
        outcome.problem = services.too_many()
    if not outcome.problem and not met:
        outcome.problem = _("The file has no complete answer.")
    return outcome


def _load(sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress) -> dict[str, Any]:
    answers = {name: judgements for sheet in sheets for name, judgements in sheet.payload.items()}
    services.enter_answers(to.user, _survey(to), answers, source)
    return {"survey": str(to.target), "answers": len(answers)}


KIND = ImportKind(
    label=gettext_lazy("Survey answers"),
    fields={
        "expert": gettext_lazy("Expert"),
        **plain.LEAVE_OUT,
        **{
            _field(pair): format_lazy("{} {} : {}", gettext_lazy("Criteria pair"), pair[0] + 1, pair[1] + 1)
            for pair in sorted(pairs(MOST_CRITERIA), key=max)
        },
    },
    open=plain.open_file,
    read=_read,
    load=_load,
    result_url=lambda result: reverse("survey", args=[result["survey"]]),
    section="surveys",
    layouts=partial(plain.layouts, vocabulary=_WORDS),
    finding_titles={
        "left_out": gettext_lazy("Rows that were left out"),
        "dated": gettext_lazy("Fractions that Excel turned into dates"),
        "replaced": gettext_lazy("Answers that will be replaced"),
    },
    check_target=_check_target,
)
