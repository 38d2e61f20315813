"""What the cells of an FMEA mean: ratings, priorities, states and the other small vocabularies."""

import re
import unicodedata
from datetime import date
from functools import lru_cache

from apps.tables import Cell, NoValue
from apps.tables.cells import number, text
from apps.tables.labels import Phrases

# "8 - very high" and "High (8)". A second rating, as in "3-4" or "7 to 3", leaves the cell in doubt.
_LEADING = re.compile(
    r"(\d{1,2})(?:\s*(?:/ ?10|점|등급|级|級|分|点)|\s*[-–—:=.)(\[]\s*[^\W\d].*|\s+[^\W\d][^\d]*)", re.DOTALL
)
_TRAILING = re.compile(r"[^\W\d][^\d]*(?:[(\[]\s*(\d{1,2})\s*[)\]]|\s[-–:=]\s*(\d{1,2}))|\((\d{1,2})\)")
_LETTERED = re.compile(r"[SOD] ?[:=]? ?(\d{1,2})")
#: Tables that were pasted from Markdown or a chat keep their emphasis and coloured dots.
_ORNAMENTS = "*` \ufe0f🔴🟠🟡🟢🔵⚪⚠"
#: Three ratings in one cell.
TRIPLE = re.compile(r"(\d\d?) ?([-/,x×*·]) ?(\d\d?) ?\2 ?(\d\d?)(?: ?= ?\d+| ?\(\d+\))?", re.IGNORECASE)
_STACK = re.compile(r"\d{1,4}(?:\s*\n\s*\d{1,4})+")
_EARLY_DATE = re.compile(r"1900[-/.]0?1[-/.](\d\d?)(?: 0?0:00(?::00)?)?")
_RATING_WORDS = Phrases(
    """very high, high, medium, moderate, low, very low, remote, rare, unlikely, likely, possible, probable,
    frequent, occasional, improbable, catastrophic, critical, major, marginal, minor, negligible, serious, severe,
    I, II, III, IV, 높음, 보통, 중간, 낮음, hoch, mittel, niedrig, gering, élevé, moyen, faible, alto, alta, medio,
    media, bajo, baja, baixo"""
)
_NOTHING = {"", "-", "--", "---", "–", "—", "ㅡ", "/", ".", "n/a", "na", "n.a.", "해당없음", "해당 없음"}
_NO_ACTION = _NOTHING | {
    *(
        "none",
        "none.",
        "no action",
        "none required",
        "no action required",
        "not required",
        "없음",
        "불필요",
        "조치 불필요",
    ),
    *("keine", "aucune", "néant", "ninguna", "nenhuma", "无", "無", "なし"),
}
DITTO = frozenset(
    {'"', "''", "〃", "″", "”", "“", "↑", "상동", "동상", "위와 같음", "위와 동일", "同上", "dito", "s.o."}
    | {
        form(word)
        for word in ("ditto", "idem", "as above", "same as above")
        for form in (str, str.capitalize, str.title)
    }
)


def _table(**meanings: str) -> dict[str, str]:
    return {_plain(word): key for key, listed in meanings.items() for word in listed.split(",")}


def _plain(written: str) -> str:
    return "".join(
        sign for sign in unicodedata.normalize("NFKC", written).casefold() if sign.isalnum() or sign in "○●✓"
    )


_PRIORITIES = _table(
    H="h, high, 높음, 상, 고, hoch, haute, élevée, alta, alto, 高",
    M="m, medium, med, 중간, 보통, 중, mittel, moyenne, media, média, medio, 中",
    L="l, low, 낮음, 하, 저, n, niedrig, faible, basse, baja, bajo, baixa, 低",
)
_FLAGS = _table(
    yes="yes, y, true, 1, required, 예, 필요, o, ○, ●, ✓, ja, oui, sí, sim, 是, 要",
    no="no, n, false, 0, not required, 아니요, 아니오, 불필요, nein, non, não, 否, 不要",
)
_CATEGORIES = _table(
    S="s, safety, 안전, 안전성",
    R="r, reliability, 신뢰성, 신뢰도",
    M="m, maintainability, 정비성, 정비도, 정비",
    O="o, other, others, 기타",
)
_CONTROL_TYPES = _table(
    P="p, prevention, preventive, prevention control, 예방, 예방 관리, 预防, 予防",
    D="d, detection, detective, detection control, 검출, 검출 관리, 探测, 検出",
    PD="""pd, dp, both, prevention and detection, prevention/detection, 예방 및 검출, 예방/검출, 예방과 검출,
        예방 및 탐지""",
)
_STATES = _table(
    open="""open, new, not started, to do, 미결, 미착수, 미정, 열림, 신규, 미완료, offen, ouvert, ouverte, à faire,
        abierto, abierta, aberto, aberta, 开放, 未开始, 尚未确定, 未完成, 未着手""",
    decision_pending="""decision pending, under review, proposed, 결정 대기, 결정 보류, 검토 중,
        Entscheidung ausstehend, 尚未决策, 検討中""",
    implementation_pending="""implementation pending, in progress, progress, ongoing, in work, wip, planned,
        started, 실행 대기, 이행 대기, 구현 대기, 실행 보류, 적용 대기, 진행, 진행 중, in Bearbeitung, in Umsetzung,
        Umsetzung ausstehend, en cours, en curso, en proceso, em andamento, 进行中, 進行中, 尚未执行, 実施中""",
    completed="""completed, complete, done, closed, implemented, finished, verified, 완료, 완료됨, 조치 완료, 종결,
        abgeschlossen, erledigt, terminé, terminée, fait, soldé, completado, completada, cerrado, cerrada,
        concluído, concluída, 完成, 已完成, 完了, 済""",
    not_implemented="""not implemented, discarded, cancelled, canceled, rejected, dropped, 미실행, 미이행, 미적용,
        미구현, 실행 안 함, 이행 안 함, 취소, 폐기, nicht umgesetzt, verworfen, abandonné, annulé, cancelado,
        cancelada, 不执行, 取消, 中止""",
)


def is_nothing(written: str) -> bool:
    """Empty, or a dash that stands for empty."""
    return len(written) < 8 and written.lower() in _NOTHING


def is_no_action(written: str) -> bool:
    return len(written) < 20 and written.lower() in _NO_ACTION


def rating_number(cell: Cell) -> float | None:
    """The number that a rating cell states, whether or not it is on the scale."""
    if isinstance(cell, date):
        # A cell formatted as a date shows 8 as the eighth day of Excel's calendar, which starts in 1900 or 1904.
        days = {(1900, 1): cell.day, (1904, 1): cell.day - 1}.get((cell.year, cell.month))
        return None if days is None else float(days)
    if (value := number(cell)) is not None or not isinstance(cell, str) or isinstance(cell, NoValue):
        return value
    written = unicodedata.normalize("NFKC", text(cell))
    if (value := stated_number(written)) is not None:
        return value
    matches = (pattern.fullmatch(written) for pattern in (_EARLY_DATE, _LEADING, _TRAILING, _LETTERED))
    match = next(filter(None, matches), None)
    return float(next(filter(None, match.groups()))) if match else None


def stated_number(cell: Cell) -> float | None:
    """A number, with or without ornaments around it."""
    return number(cell.strip(_ORNAMENTS) if isinstance(cell, str) else cell)


def stacked_numbers(written: str) -> list[int]:
    """The numbers of a cell that lists several, one to a line."""
    return list(map(int, written.split())) if "\n" in written and _STACK.fullmatch(written) else []


def is_rpn(cell: Cell) -> bool:
    return (
        stated_number(cell) is not None or number(cell, grouped=True) is not None or bool(stacked_numbers(text(cell)))
    )


def is_rating(cell: Cell) -> bool:
    """Whether the cell looks like a rating on some scale: a number, a letter or a word such as "high"."""
    written = text(cell)
    if rating_number(cell) is not None:
        # "1. Visual check" is a numbered list, not the rating 1.
        return not re.match(r"1[.)、]\s*\D", written) and len(written) < 60
    if written in DITTO or stacked_numbers(written) or (written[:1].isdigit() and len(written) < 8):
        return True
    return (len(written) == 1 or written in _RATING_WORDS) or number(written.rstrip("% ")) is not None


def _meaning(table: dict[str, str], written: str) -> str | None:
    """The meaning of "H", or of "H (high)"."""
    if len(written) > 40:
        return None
    meanings = {table.get(_plain(part)) for part in re.split(r"[(:]| - ", written) if _plain(part)}
    return table.get(_plain(written)) or (meanings.pop() if len(meanings) == 1 else None)


@lru_cache(1024)
def priority(written: str) -> str | None:
    return _meaning(_PRIORITIES, written)


@lru_cache(1024)
def flag(written: str) -> bool | None:
    return {"yes": True, "no": False}.get(_meaning(_FLAGS, written) or "")


@lru_cache(1024)
def category(written: str) -> str | None:
    return _meaning(_CATEGORIES, written)


@lru_cache(1024)
def control_type(written: str) -> str | None:
    return _meaning(_CONTROL_TYPES, written)


@lru_cache(1024)
def status(written: str) -> str | None:
    return _meaning(_STATES, written)


def is_priority(cell: Cell) -> bool:
    return priority(text(cell)) is not None


def is_flag(cell: Cell) -> bool:
    return flag(text(cell)) is not None


def is_category(cell: Cell) -> bool:
    return category(text(cell)) is not None


def is_control_type(cell: Cell) -> bool:
    return control_type(text(cell)) is not None
