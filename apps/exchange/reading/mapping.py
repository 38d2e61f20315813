"""Decides which column of an FMEA sheet is which field."""

from dataclasses import dataclass, field
from itertools import product
from math import prod

from django.utils.translation import gettext as _

from apps.failures.methods.ratings import RATINGS
from apps.tables import Sheet
from apps.tables.cells import column_letter
from apps.tables.headers import Header
from apps.tables.labels import WEAK, squash
from apps.tables.matching import Candidate, candidates, match_columns

from .clues import CONTROL, DETECTION, TWICE, names_both, narrow, set_legends_aside, stage
from .fields import FIELDS, TEXTS
from .forms import own_form
from .kinds import find_kind
from .notes import Notes, quote
from .results import CUSTOM, IGNORED, WARNING
from .values import is_control_type, rating_number, stated_number
from .vocabulary import AFTER, VOCABULARY


@dataclass
class Mapping:
    columns: list[Candidate]
    #: A key of FIELDS, CONTROL or IGNORED by column. Any other column is a custom one.
    fields: dict[int, str] = field(default_factory=dict)
    #: Why, where there is more to say than that the label names the field.
    reasons: dict[int, str] = field(default_factory=dict)
    #: The item's column holds the function too.
    shared_function: bool = False
    #: A value of `choices.Kind`.
    kind: str = "design"

    def all(self, key: str) -> list[int]:
        return sorted(index for index, taken in self.fields.items() if taken == key)

    def first(self, key: str) -> int | None:
        return next(iter(self.all(key)), None)

    def has(self, *keys: str) -> int:
        """How many of the fields have a column."""
        return len(set(keys) & set(self.fields.values()))

    def name(self, index: int) -> str:
        return f"{column_letter(index)} ({quote(self.columns[index].heading.label, 30)})".removesuffix(" ()")

    @property
    def is_fmea(self) -> bool:
        """A list of risks or a rating legend has some of these columns, but not enough."""
        mode, ratings = self.first("failure_mode"), self.has(*RATINGS)
        chain = self.has("effect", "cause")
        if mode is not None and self.has("alpha", "beta", "cm") > 1:
            return True
        if mode is None:
            return chain + self.has("item", "function") > 1 and ratings > 1
        if self.columns[mode].fits.get("failure_mode", 1) > WEAK:
            return chain > 0 or ratings > 1 or self.has("severity", "rpn") + self.has("item", "function", "action") > 1
        rated = ratings > 1 and chain + ratings + self.has("rpn") > 2
        return rated or (chain == 2 and self.has("item", "function", "action") > 0)

    @property
    def is_scoring(self) -> bool:
        """Ratings alone, as in a table of the RPN before and after action."""
        return self.has(*RATINGS) == len(RATINGS) and self.has("rpn", "ap", "item", "failure_mode") > 0

    @property
    def is_part(self) -> bool:
        """No FMEA by itself, but it may hold the actions or ratings of one on another sheet."""
        return self.is_scoring or self.has("failure_mode", "action") == 2


def map_columns(sheet: Sheet, header: Header, notes: Notes) -> Mapping:
    mapping = Mapping(candidates(sheet, header, VOCABULARY))
    for column in mapping.columns:
        narrow(column)
    set_legends_aside(mapping.columns)
    if any("row_id" in column.fits for column in mapping.columns):
        _keep_custom_columns_apart(mapping)
    _take_choices(mapping, notes)
    _take_kind(mapping, sheet, header, notes)
    _take_own_form(mapping, own_form(sheet, header))
    _match_texts(mapping)
    _match_ratings(mapping)
    _confirm_by_rpn(mapping, notes)
    _match_actions(mapping)
    _question_rivals(mapping, notes)
    item = mapping.first("item")
    if item is not None and not mapping.has("function"):
        mapping.shared_function = names_both(mapping.columns[item])
    return mapping


def _keep_custom_columns_apart(mapping: Mapping) -> None:
    """In our own export the fields come first, so a later column with a like name is a custom one."""
    seen: set[tuple[str, bool]] = set()
    for column in mapping.columns:
        after = stage(column) == "after"
        column.fits = {key: fit for key, fit in column.fits.items() if (key, after and key in TWICE) not in seen}
        seen.update((key, after and key in TWICE) for key, fit in column.fits.items() if fit > 0.9)


def _take_choices(mapping: Mapping, notes: Notes) -> None:
    for index, key in sorted(notes.choice.columns.items()):
        if not 0 <= index < len(mapping.columns) or key not in (*FIELDS, CUSTOM, IGNORED):
            continue
        if key not in (*TEXTS, CUSTOM, IGNORED) and mapping.has(key):
            message = _("Two columns were chosen as “%(field)s”. Column %(column)s is kept as a custom column.")
            notes.add("field_chosen_twice", WARNING, message % {"field": FIELDS[key], "column": mapping.name(index)})
            key = CUSTOM
        mapping.fields[index], mapping.reasons[index] = key, _("Chosen by you.")
        mapping.columns[index].fits = {}


def _take_kind(mapping: Mapping, sheet: Sheet, header: Header, notes: Notes) -> None:
    above = sheet.rows[: header.rows[0]] if header.rows else []
    title = "\n".join([sheet.name, *(cell for row in above[:3] for cell in row if isinstance(cell, str))])
    free = [column for column in mapping.columns if column.index not in mapping.fields]
    mapping.kind, found = find_kind(free, title, notes.choice.kind, list(mapping.fields.values()))
    for index, key in found.items():
        mapping.fields[index], mapping.columns[index].fits = key, {}


def _take_own_form(mapping: Mapping, fields: dict[int, str]) -> None:
    chosen = set(mapping.fields.values()) - {CUSTOM, IGNORED}
    for index, key in fields.items():
        if index not in mapping.fields and key not in chosen:
            mapping.fields[index], mapping.columns[index].fits = key, {}
            if key == IGNORED:
                mapping.reasons[index] = _("Part of the form: a running number, or a column that was left empty.")
            elif key != CUSTOM:
                mapping.reasons[index] = _("Named by its header.")


def _match_texts(mapping: Mapping) -> None:
    _sort_preventive_actions(mapping)
    plain = [
        Candidate(c.index, c.heading, c.cells, {key: fit for key, fit in c.fits.items() if key not in TWICE})
        for c in mapping.columns
    ]
    mapping.fields = match_columns(plain, mapping.fields)
    function = mapping.first("function")
    item = mapping.first("item")
    # "Item / Function" beside "Requirement" is not an item beside its function.
    shared = item is not None and names_both(mapping.columns[item])
    if shared and function is not None and mapping.columns[function].fits.get("function", 1) <= WEAK:
        del mapping.fields[function]
    control = mapping.first(CONTROL)
    if control is not None and mapping.has("prevention_control", "detection_control") == 2:
        del mapping.fields[control]
    for column in mapping.columns:
        unnamed = column.index not in mapping.fields and not column.fits and not mapping.has("control_type")
        if unnamed and column.index - 1 == control and column.filled and all(map(is_control_type, column.filled)):
            mapping.fields[column.index] = "control_type"


def _sort_preventive_actions(mapping: Mapping) -> None:
    """A "preventive action" is a current control left of the first detection rating, and an action right of it."""
    edge = next((c.index for c in mapping.columns if "detection" in c.fits or c.fits.get("rpn", 0) > WEAK), None)
    for column in mapping.columns:
        controls = [key for key in ("prevention_control", "detection_control") if key in column.fits]
        if edge is None or not controls:
            continue
        if "action" in column.fits and column.index < edge:
            column.fits = dict.fromkeys(controls, 0.9)
        elif column.index > edge and any(controls[0] in other.fits for other in mapping.columns[:edge]):
            column.fits = {"action": 0.9}


def _match_ratings(mapping: Mapping) -> None:
    for key in TWICE:
        free = [c for c in mapping.columns if key in c.fits and c.index not in mapping.fields]
        free = [c for c in free if c.fits[key] >= max(c.fits.values()) and _plausible(c, key, mapping)]
        early = [column for column in free if stage(column) != "after"]
        if not early and not mapping.has(key) and (len(free) > 1 or not _any_before(mapping)):
            # The only ratings may stand under a heading such as "Results".
            early = [column for column in free[:1] if len(free) > 1 or not AFTER.within(column.heading.own[-1])]
        if early and not mapping.has(key):
            # Labels may be the same before and after, or the later one fuller, so the first block comes first.
            block = [column for column in early if not _divided(mapping, early[0].index, column.index)]
            best = max(block, key=lambda column: (bool(column.filled), round(column.fits[key], 1), -column.index))
            mapping.fields[best.index] = key
        first = mapping.first(key)
        late = [c for c in free if c.index != first and stage(c) == "after"] or [
            c for c in free if first is not None and _repeats(mapping, c, mapping.columns[first])
        ]
        if late and not mapping.has(f"{key}_after"):
            best = max(late, key=lambda column: (bool(column.filled), column.fits[key] > WEAK, -column.index))
            mapping.fields[best.index] = f"{key}_after"
            if stage(best) != "after":
                mapping.reasons[best.index] = _("The second column of this name, so taken as the value after action.")


def _repeats(mapping: Mapping, column: Candidate, first: Candidate) -> bool:
    """Whether an unmarked column is `first` again, after action. A lone "Max severity" further right is not."""
    if stage(column) or not _divided(mapping, first.index, column.index):
        return False
    beside = mapping.columns[column.index - 1 : column.index + 2]
    in_block = sum(not set(other.fits).isdisjoint(TWICE) for other in beside) > 1
    after_action = any(first.index < index < column.index for index in mapping.all("action") + mapping.all("evidence"))
    return squash(column.heading.label) == squash(first.heading.label) or (in_block and after_action)


def _any_before(mapping: Mapping) -> bool:
    return any(stage(column) != "after" for column in mapping.columns if set(column.fits) & set(RATINGS))


def _plausible(column: Candidate, key: str, mapping: Mapping) -> bool:
    """A vague label such as "C" or "Risk" is the RPN only right after the ratings."""
    if key != "rpn" or column.fits[key] > WEAK:
        return True
    if any(other.fits.get("rpn", 0) > WEAK for other in mapping.columns):
        return False
    left = [mapping.fields.get(column.index - step, "").removesuffix("_after") for step in (1, 2, 3)]
    return set(left) == set(RATINGS)


def _divided(mapping: Mapping, left: int, right: int) -> bool:
    """Whether an RPN, an action or a full set of ratings lies between two columns, so that they are separate blocks."""
    between = {key for column in mapping.columns[left + 1 : max(right, 0)] for key in column.fits}
    return (
        len(between & set(RATINGS)) > 1
        or bool(between & {"action", "evidence", "ap"})
        or any(column.fits.get("rpn", 0) > WEAK for column in mapping.columns[left + 1 : max(right, 0)])
    )


def _agreement(factors: list[list[float | None]], rpns: list[float | None]) -> float:
    rows = [row for row in zip(rpns, *factors, strict=True) if all(row)]
    return sum(row[0] == prod(row[1:]) for row in rows) / len(rows) if len(rows) > 1 else 0


def _confirm_by_rpn(mapping: Mapping, notes: Notes) -> None:
    """Where the file's RPN is not the product of the columns taken, looks for the columns of which it is."""
    rpn = mapping.first("rpn")
    if rpn is None:
        return
    rpns = [stated_number(cell) for cell in mapping.columns[rpn].cells]
    taken = [mapping.first(key) for key in RATINGS]
    usable = [c for c in mapping.columns if mapping.fields.get(c.index, "severity") in RATINGS and c.filled]
    numbers = {c.index: [rating_number(cell) for cell in c.cells] for c in usable}
    current = [numbers[index] for index in taken if index in numbers]
    if (agreement := _agreement(current, rpns)) >= 0.5:
        for index in taken if len(current) == 3 else ():
            if index is not None:
                mapping.reasons.setdefault(index, _("Named by its header, and confirmed by the file's RPN."))
        return
    spare = [c.index for c in usable if c.index not in mapping.fields and any(numbers[c.index])][:12]
    options = [
        spare
        if index is None
        else [index, *(i for i in spare if key in mapping.columns[i].fits and mapping.columns[index].fits)]
        for key, index in zip(RATINGS, taken, strict=True)
    ]
    triples = (
        [t for t in product(*options) if len(set(t)) == 3 and set(t) <= set(numbers)] if taken.count(None) < 2 else []
    )
    best = max(triples, key=lambda triple: _agreement([numbers[index] for index in triple], rpns), default=None)
    if best and _agreement([numbers[index] for index in best], rpns) >= max(0.6, agreement + 0.3):
        for key, old, new in zip(RATINGS, taken, best, strict=True):
            if old != new and (old is not None or _ask_factor(mapping, notes, key, new)):
                mapping.fields.pop(-1 if old is None else old, None)
                mapping.fields[new], mapping.reasons[new] = key, _("The file's RPN is a product of this column.")


def _ask_factor(mapping: Mapping, notes: Notes, key: str, index: int) -> bool:
    question = _("No column is headed “%(field)s”, but the file's RPN is a product of column %(column)s. Is that it?")
    options = {"yes": _("Yes, read it as this rating"), "no": _("No, keep it as a custom column")}
    return (
        notes.ask(f"factor_{key}", question % {"field": FIELDS[key], "column": mapping.name(index)}, options, "yes")
        == "yes"
    )


def _match_actions(mapping: Mapping) -> None:
    action, evidence = mapping.first("action"), mapping.first("evidence")
    if action is None and evidence is not None and mapping.columns[evidence].fits:
        mapping.fields[evidence], mapping.reasons[evidence] = "action", _("The only column of actions.")
    elif action is not None and action + 1 < len(mapping.columns) and action + 1 not in mapping.fields:
        # The AIAG & VDA form has a prevention action and a detection action side by side.
        beside = mapping.columns[action + 1]
        if "action" in beside.fits and DETECTION.within(beside.heading.label):
            mapping.fields[beside.index] = "action"


def _question_rivals(mapping: Mapping, notes: Notes) -> None:
    """Asks where two filled columns have an equal claim to a rating and no RPN has settled it."""
    for key in RATINGS:
        index = mapping.first(key)
        if index is None or index in mapping.reasons:
            continue
        taken = mapping.columns[index]
        rivals = [
            column.index
            for column in mapping.columns
            if column.index not in mapping.fields
            and column.filled
            and column.cells != taken.cells
            and stage(column) != "after"
            and (column.fits.get(key, 0) > WEAK or squash(column.heading.label) == squash(taken.heading.label))
        ]
        if rivals:
            question = _("Several columns could be “%(field)s”. Which one counts?") % {"field": FIELDS[key]}
            options = {column_letter(place): mapping.name(place) for place in sorted([index, *rivals])}
            answer = notes.ask(f"column_{key}", question, options, column_letter(index))
            del mapping.fields[index]
            mapping.fields[next(place for place in (index, *rivals) if column_letter(place) == answer)] = key
