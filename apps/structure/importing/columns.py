"""Finds the header of a tree's table, and what each column holds."""

import re
from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext as _

from apps.exchange.reading import IGNORED, Column, SheetChoice
from apps.functions.methods.amounts import rate_unit
from apps.tables import Sheet
from apps.tables.cells import column_letter, text
from apps.tables.labels import Phrases, squash

_SEARCHED_ROWS = 40
_ENCLOSED = re.compile(r"[(\[]([^)\]]*)[)\]]")
OUTLINE_NUMBER = re.compile(r"\d{1,9}(?:[.-]\d{1,9})+\.?")
#: A level's number or a tick in its column, as against a name.
_LEVEL_LIKE = re.compile(r"[\W\d_]*|(?:l|lv|lvl|level|레벨)?\W*\d+\s*(?:레벨|단계|수준)?|[xov]", re.IGNORECASE)

_SHAPE = {
    "level": "level, lvl, lv, l, bom level, indenture, indenture level, depth, outline, outline number, wbs, "
    "explosion level, 레벨, 수준, 단계, 계층, 조립 수준, 품목 수준, bom 레벨",
    "parent": "parent, parent item, parent name, parent part, parent part number, parent part no, parent pn, "
    "parent id, parent number, parent function, next higher assembly, nha, 상위, 상위 품목, 상위 품명, 상위 품번, "
    "상위 부품, 상위 부품번호, 상위 조립체, 모품목, 모품번, 모품목 코드, 상위 기능",
    "number": "no, number, id, item no, item number, find no, function id, function no, 번호, 순번, 연번, 기능 번호",
}
#: The labels of each field, the better first.
ITEM_LABELS = _SHAPE | {
    "name": "item name, part name, name, nomenclature, item, component, component name, part, child, description, "
    "item description, part description, 품명, 품목명, 부품명, 구성품명, 자재명, 명칭, 이름, 품목, 부품, "
    "구성품, 자품목, 자품목명, system, subsystem, assembly, subassembly, 체계, 부체계, 조립체",
    "part_number": "part number, part no, pn, part code, item code, child part number, component number, "
    "material number, 품번, 부품번호, 품목번호, 품목코드, 자재코드, 자재번호, 자품번, 자품목 코드, "
    "drawing number, 도번, 도면번호",
    "quantity": "quantity, qty, qpa, qty per, quantity per assembly, qty per assembly, 수량, 소요량, "
    "소요 수량, 구성 수량, 개수",
    "failure_rate": "failure rate, predicted failure rate, fr, λ, lambda, 고장률, 고장율, 예측 고장률, fit, fpmh, mtbf",
    "failure_rate_unit": "unit of the rate, rate unit, failure rate unit, 고장률 단위, 고장율 단위",
    "unit_cost": "unit cost, unit price, cost, price, 단가, 가격, 원가",
}
FUNCTION_LABELS = _SHAPE | {
    "name": "function, function name, name, description, main function, sub function, 기능, 기능명, 이름, 명칭, "
    "주 기능, 하위 기능, 세부 기능, 대기능, 중기능, 소기능, 대분류, 중분류, 소분류"
}
#: Labels that name one level each, so that several of them can hold names side by side.
_TIERS = Phrases(
    "system, subsystem, assembly, subassembly, 체계, 부체계, 조립체, main function, 주 기능, 대기능, 중기능, "
    "대분류, 중분류"
).keys


@dataclass
class Mapping:
    sheet: Sheet
    #: Counted from 0.
    header_rows: list[int]
    labels: list[str]
    fields: dict[int, str]

    @property
    def start(self) -> int:
        return max(self.header_rows, default=-1) + 1

    def all(self, field: str) -> list[int]:
        return sorted(index for index, key in self.fields.items() if key == field)

    def sample(self, index: int) -> list[str]:
        return list(islice(filter(None, (text(row[index]) for row in self.sheet.rows[self.start :])), 300))

    def described(self, choice: SheetChoice) -> list[Column]:
        def reason(index: int) -> str:
            if index in choice.columns:
                return _("You chose this.")
            return (
                _("Going by its heading and its cells.")
                if index in self.fields
                else _("Its heading names nothing that is kept.")
            )

        return [
            Column(index, column_letter(index), label, self.fields.get(index, IGNORED), reason(index))
            for index, label in enumerate(self.labels)
        ]


def label_unit(label: str) -> str:
    """The unit in a heading such as "Failure rate (FIT)" or "MTBF"."""
    parts = (label, *_ENCLOSED.findall(label), *label.split())
    return next(filter(None, map(rate_unit, parts)), "")


class Labels:
    def __init__(self, labels: dict[str, str]) -> None:
        self._known = {
            squash(label): (field, rank)
            for field, names in labels.items()
            for rank, label in enumerate(names.split(","))
        }

    def match(self, label: str) -> tuple[str, int] | None:
        """The field and how well it fits, 0 being best. A heading may give a unit, or two languages."""
        if not label or len(label) > 80:
            return None
        numbered = label.replace("#", " no")
        parts = (numbered, _ENCLOSED.sub("", numbered), *re.split(r"[\n/()]", numbered))
        return next((self._known[key] for part in parts if (key := squash(part)) and key in self._known), None)

    def header_row(self, sheet: Sheet) -> int | None:
        filled = islice((at for at, row in enumerate(sheet.rows) if any(map(text, row))), _SEARCHED_ROWS)
        found = {at: [fit[0] for cell in sheet.rows[at][:60] if (fit := self.match(text(cell)))] for at in filled}
        scores = {at: len(set(fields)) + 0.1 * len(fields) for at, fields in found.items()}
        best = max(scores, key=lambda at: scores[at], default=None)
        # In a plain list, a lone "System", or a "Part" far down, is an item and not a heading.
        return (
            best
            if best is not None
            and (scores[best] > 1.15 or (scores[best] and best <= min(scores) + 2 and _alone(sheet, best)))
            else None
        )


def _alone(sheet: Sheet, row: int) -> bool:
    return not any(squash(text(cell)) in _TIERS for cell in sheet.rows[row])


def find_mapping(
    sheet: Sheet, labels: Labels, choice: SheetChoice, header: int | None = None, *, spread: bool = True
) -> Mapping:
    """With `spread`, columns without a heading may continue the names or levels to their left."""
    header = labels.header_row(sheet) if header is None else header
    rows = (
        [row - 1 for row in choice.header_rows]
        if choice.header_rows is not None
        else []
        if header is None
        else [header]
    )
    texts = [" ".join(filter(None, (text(sheet.rows[row][index]) for row in rows))) for index in range(sheet.width)]
    mapping = Mapping(sheet, rows, texts, {})
    _by_labels(mapping, labels)
    fields = mapping.fields
    if not rows and spread:
        _guess(mapping)
    for index in range(1, sheet.width) if spread else ():
        if not texts[index].strip("0123456789") and fields.get(index - 1) in ("name", "level") and index not in fields:
            cells = mapping.sample(index)
            if cells and all(bool(_LEVEL_LIKE.fullmatch(cell)) == (fields[index - 1] == "level") for cell in cells):
                fields[index] = fields[index - 1]
    for index in mapping.all("number") if not mapping.all("level") and not mapping.all("parent") else ():
        if any(map(OUTLINE_NUMBER.fullmatch, mapping.sample(index))):
            fields[index] = "level"
    for index, field in choice.columns.items():
        if field not in ("name", "level", "function", IGNORED):
            mapping.fields = {at: key for at, key in mapping.fields.items() if key != field}
        mapping.fields[index] = field
    mapping.fields = {at: key for at, key in mapping.fields.items() if key != IGNORED and at < sheet.width}
    return mapping


def _by_labels(mapping: Mapping, labels: Labels) -> None:
    texts = mapping.labels
    fits = {index: fit for index, label in enumerate(texts) if (fit := labels.match(label))}
    fields = mapping.fields
    for index, (field, _rank) in sorted(fits.items(), key=lambda each: each[1][1]):
        if field == "level":
            names = [cell for cell in mapping.sample(index) if not _LEVEL_LIKE.fullmatch(cell)]
            fields[index] = "name" if 2 * len(names) > len(mapping.sample(index)) else "level"
    tiers = [index for index, (field, _rank) in fits.items() if field == "name" and squash(texts[index]) in _TIERS]
    named = bool(mapping.all("name"))
    for index, (field, _rank) in sorted(fits.items(), key=lambda each: each[1][1]):
        repeated = (
            field == "name"
            and not named
            and any(squash(texts[at]) == squash(texts[index]) for at in mapping.all("name"))
        )
        if field != "level" and (not mapping.all(field) or repeated):
            fields[index] = field
    if tiers and not mapping.all("level") and not mapping.all("parent"):
        last = min((at for at in fits if fits[at][0] == "name" and at > max(tiers)), default=max(tiers))
        fields.update(dict.fromkeys((*tiers, last), "name"))


def _guess(mapping: Mapping) -> None:
    """With no header: the first column of words holds the names, and one of numbers before it the levels."""
    for index in range(mapping.sheet.width):
        if cells := mapping.sample(index):
            if not all(map(_LEVEL_LIKE.fullmatch, cells)):
                mapping.fields[index] = "name"
                return
            if len(set(cells)) < len(cells) or any(map(OUTLINE_NUMBER.fullmatch, cells)):
                mapping.fields = {index: "level"}
