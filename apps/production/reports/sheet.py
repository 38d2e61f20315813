"""The production risk report."""

from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.models import User
from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.models import Project
from apps.reports import blocks as b
from apps.reports.palette import Tone

from .. import listing, wording
from ..assessing import Assessed, Sheet, read_sheet
from ..calibration.blocks import calibration_blocks
from ..calibration.fitting import calibrate
from ..forms import SETTING_LABELS, origin, shown
from ..loop import Loop
from ..methods.settings import LEVELS
from ..models import COUNTS
from ..wording import GOVERNS, RECORD_LABELS, ROW_LABELS, STAGES, figure, span

TONES: dict[str, Tone] = {"H": "high", "M": "medium", "L": "low"}
#: Rows in a table on the screen, and in a file.
SCREEN_LIMIT, FILE_LIMIT = 300, 20_000
_NAMED_IN_CELL = 6


def worst_first(rows: list[Assessed]) -> list[Assessed]:
    def key(each: Assessed) -> tuple[int, int]:
        return ("HML".index(each.now.risk), -each.now.likelihood * each.now.effect) if each.now else (3, 0)

    return sorted(rows, key=key)


def figures(sheet: Sheet, loop: Loop) -> b.Figures:
    assessed = [each for each in sheet.rows if each.now]
    high = [each for each in assessed if each.now and each.now.risk == "H"]
    counted = (
        ("high", _("High risk now"), high, _("Rows whose latest stage is H in the matrix. Actions do not count.")),
        (
            "unanswered",
            _("High, with no action"),
            [each for each in high if not each.row.action],
            _("High-risk rows that have no quality-assurance action."),
        ),
        (
            "rose",
            _("Rose since design"),
            [each for each in assessed if each.moved > 0],
            _("Rows now at a higher likelihood level than in design."),
        ),
        (
            "contradicted",
            _("Ratings to review"),
            [each for each in loop.ties() if each.contradicted],
            _("Rows whose evidence rules out the occurrence in the worksheet."),
        ),
        (
            "missed",
            _("Faults that match no row"),
            sheet.unmatched,
            _("Different failure modes in the records that belong to no one row."),
        ),
    )
    inputs = [b.Fact(_("Rows assessed"), len(assessed))]
    return b.Figures(
        key="figures",
        figures=[
            b.Figure(key, label, len(rows), b.Derivation(rule, inputs), tone="high" if rows and key == "high" else None)
            for key, label, rows, rule in counted
        ],
    )


def _matrix(sheet: Sheet, stage: str) -> b.Matrix:
    held: dict[tuple[int, int], list[b.Reference]] = {}
    for each in sheet.rows:
        if at := each.standings.get(stage) or (each.now if stage == "after" else None):
            held.setdefault(at[:2], []).append(b.Reference(each.row.reference, each.row.get_absolute_url()))

    def cell(likelihood: int, effect: int) -> b.Cell:
        risk, rows = sheet.settings.risk.risk(effect, likelihood), held.get((likelihood, effect), [])
        return b.Cell(len(rows), risk, TONES[risk], rows[:_NAMED_IN_CELL])

    return b.Matrix(
        key=f"matrix-{stage}",
        title=str(STAGES[stage]),
        row_titles=[_("Likelihood")],
        row_labels=[[str(level)] for level in reversed(LEVELS)],
        column_title=_("Effect level"),
        column_labels=[str(level) for level in LEVELS],
        cells=[[cell(likelihood, effect) for effect in LEVELS] for likelihood in reversed(LEVELS)],
        shows="references",
        half=True,
    )


def _table(key: str, title: Any, columns: Sequence[b.Column], rows: list[Any], limit: int, **more: Any) -> b.Table:
    return b.Table(
        key=key, title=str(title), columns=columns, rows=rows[:limit], omitted=max(0, len(rows) - limit), **more
    )


def _of_rows(key: str, title: Any, columns: list[b.Column], rows: list[tuple[Assessed, Any]], limit: int) -> b.Table:
    named = [b.Column("reference", str(ROW_LABELS["reference"])), b.Column("name", str(ROW_LABELS["failure_mode"]))]
    lines = [(each.row.reference, each.inputs.name, *cells) for each, cells in rows]
    links = [each.row.get_absolute_url() for each, _cells in rows[:limit]]
    return _table(key, title, [*named, *columns], lines, limit, links=links)


def _number(key: str, label: Any) -> b.Column:
    return b.Column(key, str(label), "number")


def _stage_tables(rows: list[Assessed], limit: int) -> Iterator[b.Table]:
    verdict = [
        b.Column("interval", _("Credible interval")),
        *(_number(key, GOVERNS[key]) for key in ("method_1", "method_2")),
        b.Column("governs", _("Governing method")),
        _number("level", _("Likelihood")),
        _number("effect", _("Effect level")),
        b.Column("risk", pgettext("production", "Risk"), "badge", tones=TONES),
    ]

    def ending(risk: Any) -> tuple[Any, ...]:
        levels = (risk.method_1_level, risk.method_2_level, str(GOVERNS[risk.governs]), risk.level)
        return span(*risk.interval), *levels, risk.effect, risk.risk

    initial: list[tuple[Assessed, Any]] = []
    for each in rows:
        if risk := each.initial:
            tested = (figure(risk.failure_rate), risk.failures, risk.exposure, figure(risk.posterior_rate))
            initial.append((each, (*tested, *ending(risk))))
        elif process := each.process:
            initial.append((each, (*[None] * 8, process.level, process.effect, process.risk)))
    columns = [
        b.Column("rate", "λ (/h)"),
        _number("failures", _("Test failures")),
        _number("hours", _("Hours tested T")),
    ]
    yield _of_rows("initial", STAGES["initial"], [*columns, b.Column("posterior", "λ′ (/h)"), *verdict], initial, limit)
    mass = [
        (each, (one.units, one.plant_faults, one.field_faults, figure(one.posterior), one.score, *ending(one)))
        for each in rows
        if (one := each.mass) and each.units
    ]
    columns = [
        _number("units", RECORD_LABELS["units"]),
        _number("plant", _("Plant faults")),
        _number("field", _("Field faults")),
    ]
    columns += [b.Column("posterior", "p′"), b.Column("score", pgettext("production", "Score"), "number", decimals=3)]
    yield _of_rows("mass", STAGES["mass"], [*columns, *verdict], mass, limit)


def _blocks(sheet: Sheet, limit: int) -> Iterator[b.Block]:
    loop, rows = Loop(sheet), worst_first(sheet.rows)
    yield figures(sheet, loop)
    columns = [b.Column(stage, str(label), "badge", tones=TONES) for stage, label in STAGES.items()]
    columns += [b.Column("action", str(ROW_LABELS["action"])), b.Column("notes", _("Remarks"))]
    risks = [(each, [each.standings[at].risk if at in each.standings else None for at in STAGES]) for each in rows]
    lines = [(each, (*own, each.row.action, " ".join(wording.notes(each)))) for each, own in risks]
    yield _of_rows("movement", _("Risk by stage"), columns, lines, limit)
    yield b.Heading(key="matrix-section", title=_("Risk matrix"))
    yield from (_matrix(sheet, stage) for stage in STAGES)
    yield b.Heading(key="stages-section", title=_("Assessments"))
    yield from _stage_tables(rows, limit)
    yield b.Heading(key="loop-section", title=_("Back to the DFMEA"))
    reviews = [
        (
            tie.assessed,
            (
                tie.worksheet.name,
                tie.target.name,
                tie.target.occurrence,
                found.rank,
                f"{found.lowest_rank}–{found.highest_rank}",
            ),
        )
        for tie in loop.ties()
        if tie.contradicted and (found := tie.supported)
    ]
    columns = [
        b.Column("worksheet", _("Worksheet")),
        b.Column("row", _("Row in the worksheet")),
        _number("occurrence", _("O now")),
    ]
    columns += [_number("suggested", _("O by the evidence")), b.Column("range", _("Ranks not ruled out"))]
    yield _of_rows("reviews", _("Ratings to review"), columns, reviews, limit)
    counts = [_number(name, RECORD_LABELS[name]) for name in COUNTS]
    columns = [b.Column(name, str(ROW_LABELS[name])) for name in ("item", "failure_mode")]
    unmatched = [(each.subject.item, each.subject.failure_mode, *each.counts) for each in sheet.unmatched]
    yield _table("missed", _("Faults that match no row"), [*columns, *counts], unmatched, limit)
    yield b.Heading(key="calibration-section", title=_("Calibration of Method II"))
    yield from calibration_blocks(calibrate(sheet), limit)
    yield b.Heading(key="basis-section", title=_("Evidence and settings"))
    columns = [b.Column("lot", _("Lot")), b.Column("date", _("Lot date")), _number("units", RECORD_LABELS["units"])]
    lots = [[each[name] for name in ("name", "date", "units", *COUNTS)] for each in listing.lots(sheet.project_id)]
    yield _table("lots", _("Lots"), [*columns, *counts], lots[::-1], limit)
    values = sheet.settings.values
    settings = [
        (str(label), shown(name, values[name]), origin(name, sheet.settings)) for name, label in SETTING_LABELS.items()
    ]
    columns = [
        b.Column("setting", _("Setting")),
        b.Column("value", _("Value in use")),
        b.Column("origin", _("Whose value")),
    ]
    note = _("The method is that of Lee et al. 2014. Its two posteriors are reconstructed from the paper's prose.")
    yield _table("settings", _("Settings"), columns, settings, limit, note=note)


def read_report(user: User, pk: UUID, limit: int = SCREEN_LIMIT) -> tuple[Project, b.Report]:
    with consistent_read():
        project = access.find_project(user, pk)
        sheet = read_sheet(pk)
        facts = [b.Fact(_("Project"), project.name), b.Fact(_("Latest lot"), sheet.last_date)]
        blocks = list(_blocks(sheet, limit))
    return project, b.Report(title=_("Production risk"), title_block=facts, marking=project.marking, blocks=blocks)


def export(job: Job, progress: Progress) -> dict[str, Any]:
    project, report = read_report(job.user, job.project_id, FILE_LIMIT)
    return offer_report(job, report, f"{project.name[:120]} - {report.title}", progress)
