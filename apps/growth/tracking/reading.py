"""Finds the columns of a test log, and turns each of its usual forms into lines of results."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.exchange import plain
from apps.exchange.kinds import Outcome, SheetChoices
from apps.exchange.reading import IGNORED
from apps.tables import Sheet, Workbook
from apps.tables.cells import number, text
from apps.tables.labels import FieldSpec, Kind, Vocabulary

from ..models import Plan
from ..numerals import settled
from . import cells
from .modes import key_of

_TOTALS = ("total", "totals", "sum", "합계", "총계", "소계", "계")
_ONE_TRIAL = re.compile(r"(trial|shot|test|round|run)\W*", re.IGNORECASE)
_CUMULATIVE = "cumulative, cum, 누적"


def _field(key: str, names: str, weak: str = "", unless: str = "", rank: int = 1) -> FieldSpec:
    # Of any kind, so that a column with a slip in it is reported, and not passed over.
    return FieldSpec(key, Kind.ANY, names, weak=weak, unless=unless, rank=rank)


_SHARED = [
    _field(
        "failures",
        "number of failures, no of failures, failure count, 고장 수, 고장 횟수, 고장 건수, 실패 수, 실패 횟수",
        "failures, failed, 고장, 실패",
        _CUMULATIVE,
    ),
    _field(
        "outcome",
        "outcome, test result, success or failure, success/failure, pass/fail, 시험 결과, 성공 여부, 성공/실패, 성패",
        "result, event, status, 결과, 판정",
    ),
    _field("failure_mode", "failure mode, 고장모드, 고장유형, 고장형태", "mode, symptom, 고장내용, 현상", rank=2),
    FieldSpec(
        "mode_class",
        Kind.ANY,
        "A or B, A/B, mode class, mode type, classification, A/B 구분, A/B 모드, 모드 구분, 모드 분류",
        weak="class, type, 구분, 분류",
        rank=3,
        accepts=cells.is_mode_class,
    ),
    _field("counted", "counted, relevant, chargeable, 반영 여부", "반영", "non, not"),
    _field("date", "test date, 시험일, 시험일자, 발생일", "date, 일자, 날짜"),
    _field("note", "note, remark, comment, 비고, 메모"),
]
_OF_TRIALS = [
    _field(
        "number",
        "trial no, trial number, shot no, test no, test number, 시험 번호, 시행 번호, 회차, 차수",
        "no, number, 번호, 순번, 연번",
        rank=2,
    ),
    _field("configuration", "configuration, config, 형상", "phase, stage, build, 단계, 시험 단계", "trials, failures"),
    _field(
        "trials",
        "number of trials, no of trials, trials in configuration, 시험 횟수, 시행 횟수, 시험 수, 시행 수, 발사 수",
        "trials, shots, tests, rounds, 수량",
        _CUMULATIVE,
    ),
    _field("successes", "number of successes, 성공 수, 성공 횟수", "successes", _CUMULATIVE),
]
_OF_TIMES = [
    _field(
        "time",
        "cumulative hours, cumulative time, cumulative test time, failure time, time to event, time to failure, "
        "test time, test hours, operating hours, 누적 시간, 누적 시험 시간, 고장 시간, 고장 시각, 시험 시간, 운용 시간",
        "time, hours, 시간",
        "between, 간격",
    ),
    _field("between", "time between failures, hours between failures, 고장 간격, 고장 간 시간", "tbf", rank=2),
]
WORDS = Vocabulary([*_SHARED, *_OF_TRIALS, *_OF_TIMES], subject="failures")
_TRIAL_WORDS = [Vocabulary([*_SHARED, *_OF_TRIALS], subject=each) for each in ("failures", "outcome", "successes")]
_TIME_WORDS = [Vocabulary([*_SHARED, *_OF_TIMES], subject=each) for each in ("time", "between")]


def _bare_times(sheet: Sheet) -> dict[int, str]:
    return {0: "time"} if sheet.width == 1 and number(sheet.rows[0][0]) is not None else {}


def _bare_outcomes(sheet: Sheet) -> dict[int, str]:
    return {0: "outcome"} if sheet.width == 1 and key_of(str(sheet.rows[0][0])) in cells.OUTCOMES else {}


def tables(plan: Plan, workbook: Workbook, choices: SheetChoices) -> tuple[list[plain.Plain], Outcome]:
    """A log may give failures, outcomes or successes; or cumulative hours or those between failures."""
    subject = str(cells.LABELS["failures" if plan.discrete else "time"])
    forms, guess = (_TRIAL_WORDS, _bare_outcomes) if plan.discrete else (_TIME_WORDS, _bare_times)
    tried = []
    for words in forms:
        found, outcome = plain.tables(workbook, choices, words, subject, guess)
        tried.append((found, outcome))
        if not outcome.problem:
            for table in found if plan.discrete else ():
                _tell_trial_from_trials(table, choices.get(table.sheet.name, {}).get("columns") or {})
            return found, outcome
    return tried[0]


def _tell_trial_from_trials(table: plain.Plain, chosen: dict[Any, str]) -> None:
    """Labels are matched without their plural s, but "Trial" numbers a line and "Trials" counts."""
    free = [each for each in table.columns if str(each.index) not in map(str, chosen)]
    single = next((each.index for each in free if _ONE_TRIAL.fullmatch(each.header.strip())), None)
    if single is None or table.places.get("trials") != single:
        return
    del table.places["trials"]
    table.places.setdefault("number", single)
    for each in free:
        if each.header.strip().casefold() == "trials":
            table.places["trials"] = each.index
    keys = {index: key for key, index in table.places.items()}
    table.columns = [replace(each, field=keys.get(each.index, IGNORED)) for each in table.columns]


def lines(plan: Plan, table: plain.Plain) -> Iterator[tuple[int, dict[str, Any] | ValidationError]]:
    """Each row's index, and its values or what is wrong with them. An empty cell leaves what is stored."""
    known, elapsed = [name for name in cells.columns_of(plan) if name in table.places], 0.0
    for row, filled in settled(table.lines(), ("time", "between")):
        first = next((text(cell) for cell in table.sheet.rows[row] if cell != ""), "")
        if key_of(first) in _TOTALS:
            continue
        values: dict[str, Any] = {name: filled[name] for name in known if name in filled}
        try:
            if (failures := _failures(filled)) is not None:
                values["failures"] = failures
            if "between" in filled and "time" not in table.places:
                values["time"] = elapsed = round(elapsed + (_checked("between", cells.hours, filled, 0) or 0), 9)
        except ValidationError as error:
            yield row, error
        else:
            yield row, values


def _checked(name: str, read: Callable[[Any, int], Any], filled: dict[str, str], least: int) -> Any:
    try:
        return read(filled.get(name), least)
    except ValidationError as error:
        raise ValidationError({name: error.messages}) from error


def _failures(filled: dict[str, str]) -> int | None:
    """Where the line has no count of its own."""
    if "failures" in filled:
        return None
    trials = _checked("trials", cells.count, filled, 1) or 1
    if "successes" in filled:
        if (successes := _checked("successes", cells.count, filled, 0)) > trials:
            raise ValidationError({"successes": _("There cannot be more successes than trials.")})
        return trials - successes
    if "outcome" in filled:
        if (failed := cells.OUTCOMES.get(key_of(filled["outcome"]))) is None:
            message = _("Write success or failure. If 1 means a failure here, read the column as “Failures”.")
            raise ValidationError({"outcome": message})
        return failed * trials
    return None
