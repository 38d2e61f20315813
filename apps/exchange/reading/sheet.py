"""Reads one sheet as a worksheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from django.utils.translation import gettext as _

from apps.failures.drafts import WorksheetDraft
from apps.failures.methods.priority import TABLES, PriorityTable, table_for
from apps.failures.methods.ratings import RATINGS
from apps.tables import Sheet
from apps.tables.cells import column_letter
from apps.tables.headers import Header, find_header, read_header, title_block
from apps.tables.labels import WEAK, Phrases

from .blanks import fill_blanks
from .body import Body, read_body
from .fields import FIELDS
from .guesses import guess_header, guess_ratings
from .mapping import Mapping, map_columns
from .notes import Notes
from .records import Records
from .results import CUSTOM, IGNORED, INFO, WARNING, Column, SheetChoice, SheetReading
from .scales import Ratings, legend_scales
from .stacks import split_stacks
from .vocabulary import GROUPS, VOCABULARY

_AP_TABLE = Phrases("AP table, action priority table, AP 표, AP 테이블, 조치 우선순위 표")
_EXAMPLE = re.compile(r"[(\[]?(e\.g\.|(example|ex|예시?|例|示例)\s*([:：)\]]|$))", re.IGNORECASE)
_MAX_TITLE_FIELDS = 100


@dataclass(eq=False)
class Table:
    """A sheet whose header is found and whose columns are matched, but whose rows are not yet read."""

    sheet: Sheet
    header: Header
    mapping: Mapping
    notes: Notes


def find_table(sheet: Sheet, choice: SheetChoice) -> Table:
    if choice.header_rows is not None:
        header = read_header(sheet, [row - 1 for row in choice.header_rows])
    else:
        header = find_header(sheet, VOCABULARY, GROUPS) or read_header(sheet, guess_header(sheet))
    notes = Notes(choice)
    mapping = map_columns(sheet, header, notes)
    guess_ratings(mapping, notes)
    return Table(sheet, header, mapping, notes)


def read_table(
    table: Table, side_sheets: list[Sheet], ap_table: str, own: Sequence[PriorityTable] = ()
) -> SheetReading:
    """`side_sheets` are the file's sheets that hold no FMEA, and so may hold its legends."""
    sheet, header, mapping, notes = table.sheet, table.header, table.mapping, table.notes
    titles = title_block(sheet, header.rows[0] if header.rows else 0, _("Title"))
    if len(titles) > _MAX_TITLE_FIELDS:
        notes.add("title_block_cut", WARNING, _("Not all the text above the header fits in the title block."))
    body = split_stacks(read_body(sheet, header, mapping, notes), mapping, notes)
    records = Records(body, mapping, notes, fill_blanks(body, mapping, notes))
    ratings = Ratings(body, mapping, notes)
    scale = ratings.find_scale(titles, _legends(table, body, side_sheets))
    named_table = _named_table(titles, mapping, own)
    records.build(ratings, scale, table_for(named_table or ap_table, scale, own))
    _note_gaps(table, records, scale)
    _note_overflow(table, body)
    _note_examples(table, body)
    ids = records.texts("row_id")
    draft = WorksheetDraft(sheet.name, records.rows, scale, records.names, titles[:_MAX_TITLE_FIELDS], named_table)
    draft.kind, draft.mission_time = mapping.kind, records.mission_time
    return SheetReading(
        sheet=sheet.name,
        draft=draft,
        source_rows=[body.rows[record] + 1 for record in records.origins],
        row_ids=[ids[record] for record in records.origins],
        header_rows=[row + 1 for row in header.rows],
        columns=[_column(mapping, body, index) for index in range(sheet.width)],
        findings=notes.findings,
        questions=notes.questions,
        layout=header.layout,
    )


def _legends(table: Table, body: Body, side_sheets: list[Sheet]) -> Iterator[tuple[int, bool]]:
    rows = table.sheet.rows
    above = rows[: table.header.rows[0]] if table.header.rows else []
    areas = [above, [rows[row] for row in body.outside], *(sheet.rows for sheet in side_sheets)]
    return chain.from_iterable(map(legend_scales, areas))


def _named_table(titles: list[tuple[str, str]], mapping: Mapping, own: Sequence[PriorityTable]) -> str:
    """The AP table that the title block or the header of the AP column names."""
    names = [value for label, value in titles if label in _AP_TABLE]
    names += [mapping.columns[index].heading.label for index in mapping.all("ap")]
    for each in own:  # first, as a copy of a built-in table may well keep the year in its name
        if any(name == each.name or name.endswith(f"({each.name})") for name in names):
            return each.key
    years = [year for name in names for year in re.findall(r"\d{4}", name)]
    return next((key for year in years for key in TABLES if year in key), "")


def _note_gaps(table: Table, records: Records, scale: int) -> None:
    """Says why figures are missing, so that a column that was not recognised does not pass unseen."""
    mapping, notes = table.mapping, table.notes
    needed = ("severity_class", "beta", "alpha") if mapping.kind == "fmeca" else RATINGS
    missing = [str(FIELDS[key]) for key in ("failure_mode", *needed) if not mapping.has(key)]
    if missing:
        message = _("No column was found for: %(fields)s. If the sheet has one, choose it in the column mapping.")
        notes.add("missing_column", WARNING, message % {"fields": ", ".join(missing)})
    if not records.rows:
        notes.add("no_rows", WARNING, _("The sheet has a header but no rows."))
    if scale != 10:
        message = _(
            "The scale is 1 to %(scale)d, so AP and required action are withheld: their tables are for 1 to 10."
        )
        notes.add("short_scale", INFO, message % {"scale": scale})
    if mapping.has(*RATINGS) == len(RATINGS):
        message = _("This rating is empty, so the row has no RPN.")
        for row, record in zip(records.rows, records.origins, strict=True):
            given = (row.severity, row.occurrence, row.detection)
            if None in given and any(given):
                index = mapping.all(RATINGS[given.index(None)])[0]
                if record not in records.kept.get(index, ()):
                    notes.add("partly_rated", WARNING, message, records.body.rows[record], index)


def _note_overflow(table: Table, body: Body) -> None:
    """In a csv file, a comma that should have been quoted pushes the rest of its row to the right."""
    headed = [index for index, heading in enumerate(table.header.headings) if heading.own or heading.groups]
    beyond = headed[-1] + 1 if headed else table.sheet.width
    if beyond < table.sheet.width and beyond not in table.mapping.fields and not table.sheet.merges:
        rows = [row for row, written in zip(body.rows, body.texts[beyond], strict=True) if written]
        message = _("This cell lies beyond the last header. Check that the cells of its row have not shifted.")
        for row in rows if len(rows) <= len(body.rows) / 2 else ():
            table.notes.add("beyond_header", WARNING, message, row, beyond)


def _note_examples(table: Table, body: Body) -> None:
    """Templates come with a filled row or two, which people leave in."""
    message = _("This row looks like the template's example. It was read like any other; delete it if it is one.")
    for record, row in enumerate(body.rows[:3]):
        index = next((index for index, column in enumerate(body.texts[:4]) if _EXAMPLE.match(column[record])), None)
        if index is not None:
            table.notes.add("example_row", WARNING, message, row, index)


def _column(mapping: Mapping, body: Body, index: int) -> Column:
    column = mapping.columns[index]
    key, reason = mapping.fields.get(index, CUSTOM), mapping.reasons.get(index, "")
    if index not in mapping.fields and not column.heading.own and not any(body.texts[index]):
        key, reason = IGNORED, _("The column is empty.")
    elif key == CUSTOM and not reason:
        rival = next((field for field in column.fits if field in FIELDS and mapping.has(field)), None)
        reason = _("Not one of the worksheet's fields, so it is kept as a custom column.")
        if rival:
            message = _("Column %(column)s is read as “%(field)s”, so this one is kept as a custom column.")
            reason = message % {"column": column_letter(mapping.all(rival)[0]), "field": FIELDS[rival]}
    elif key == "item" and mapping.shared_function:
        reason = _("Item and function share this column, so it is read as both.")
    elif not reason and column.fits.get(key.removesuffix("_after"), 1) <= WEAK:
        reason = _("Its header is short or vague, but its content fits.")
    return Column(index, column_letter(index), column.heading.label, key, reason or _("Named by its header."))
