"""Tells an FMECA or a process FMEA by its headers, and finds the columns that those kinds add.

A label counts only in full, and only once the kind is known: in a design FMEA, "Specification" is a custom column.
"""

import re
import unicodedata
from collections.abc import Collection
from functools import cache

from django.conf import settings
from django.utils import translation

from apps.failures.choices import Kind
from apps.failures.fields import EXTRAS
from apps.tables.cells import text
from apps.tables.matching import Candidate

from .extras import severity_class

#: Further labels of each field. The sign in brackets after a name is tried too, so "Mode ratio (α)" needs no entry.
_LABELS = {
    "severity_class": """severity class, severity classification, severity category, sev class, 심각도 등급,
        심각도 분류, 심각도 범주, 치명도 등급, 위험 등급, 严酷度, 严酷度类别, 严酷度等级""",
    "alpha": """α, alpha, mode ratio, failure mode ratio, failure mode distribution, 고장모드 비율, 고장 형태 비율,
        고장 유형 비율, 고장모드비, 모드 비율, 알파, 故障模式频数比, 频数比""",
    "beta": """β, beta, effect probability, failure effect probability, conditional probability, probability of loss,
        고장영향 확률, 영향 확률, 조건부 확률, 베타, 故障影响概率""",
    "failure_rate": """λ, λp, lambda, lambda p, failure rate, part failure rate, item failure rate, basic failure rate,
        고장률, 고장율, 부품 고장률, 품목 고장률, 故障率""",
    "operating_time": """t, time, operating time, operation time, mission time, operating hours, 운용 시간, 작동 시간,
        동작 시간, 임무 시간, 시간, 工作时间""",
    "cm": """Cm, failure mode criticality, failure mode criticality number, mode criticality, failure mode crit,
        고장모드 치명도, 고장모드 치명도 수, 故障模式危害度""",
    "work_element": "process work element, process work element 4M type, 작업 요소, 공정 작업 요소, 过程工作要素",
    "element_type": "4M, 4M type, 5M, 6M, 5M1E, 4M 구분, 4M 유형",
    "special_characteristic": """special characteristics, special char class, special characteristic class, class,
        classification, CC/SC, SC/CC, 특별 특성, 특수 특성, 특별 특성 분류, 特殊特性""",
    "characteristic": """process characteristics, characteristic, function of the process work element and process
        characteristic, 공정 특성, 관리 항목, 过程特性""",
    "specification": """spec, specification tolerance, product process specification tolerance, tolerance, 규격,
        규격 공차, 관리 기준, 사양""",
    "measurement": "evaluation measurement technique, measurement method, gauge, 측정 방법, 확인 방법, 평가 측정 방법",
    "sample_size": "샘플 크기, 시료 크기, 시료 수, 샘플 수",
    "sample_frequency": "sample freq, sampling frequency, 샘플 주기, 검사 주기, 관리 주기",
    "reaction_plan": "대응 계획, 이상 시 조치, 이상 발생 시 조치, 反应计划",
}
_STEP = """process step, process steps, process step function, process step station no and name of focus element,
    process function, 공정, 공정명, 공정 단계, 공정 기능, 工序, 过程步骤"""
_SEVERITY = "severity, sev, s, class, category, 심각도, 등급"
_PROCESS_TITLE = re.compile(r"\bP-?FMEA|process\s*FMEA|공정\s*FMEA", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SIGN = re.compile(r"\s+(α|β|λp?|t|cm)\s*$")


def _plain(label: str) -> str:
    return "".join(filter(str.isalnum, re.sub(r"^\s*\d+[.)]\s", "", label)))


def _spellings(labels: str) -> set[str]:
    return {_plain(each.casefold()) for each in labels.split(",")}


def _readings(label: str) -> list[str]:
    """The whole label, then without its brackets and its sign, then a sign in brackets."""
    label = unicodedata.normalize("NFKC", label[:200]).casefold()
    bare = _BRACKETS.sub(" ", label)
    signs = (each for each in _BRACKETS.findall(label) if _SIGN.fullmatch(f" {each}") and each != "t")
    return [_plain(each) for each in (label, bare, _SIGN.sub("", bare), *signs)]


@cache
def _keys() -> dict[str, str]:
    """By plain label. Our own labels are among them, in every language."""
    keys = {name: key for key, labels in _LABELS.items() for name in _spellings(labels)}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            keys |= {_readings(str(field.label))[0]: key for key, field in EXTRAS.items()}
    return keys


def _holds_classes(column: Candidate, *, in_digits: bool) -> bool:
    cells = [text(cell) for cell in column.filled[:200]]
    read = sum(bool(severity_class(cell)) and (in_digits or not cell.isdigit()) for cell in cells)
    return 2 * read > len(cells) or (in_digits and not cells)


def find_kind(columns: list[Candidate], title: str, chosen: str, taken: Collection[str]) -> tuple[str, dict[int, str]]:
    """The kind, and the field of each column that it adds. `taken` are the fields that the user has given a column."""
    readings = {column.index: _readings(column.heading.label) for column in columns}
    found: dict[str, int] = {}
    for index, names in readings.items():
        if key := next(filter(None, map(_keys().get, names)), None):
            found.setdefault(key, index)
    steps = [index for index, names in readings.items() if not _spellings(_STEP).isdisjoint(names)]
    kind = chosen or _guess({*found, *taken}, taken, bool(steps or _PROCESS_TITLE.search(title)))
    if kind == Kind.FMECA:
        # "Severity" may head the classes, and "severity class" an ordinary rating.
        named = found.pop("severity_class", None)
        rated = sum("severity" in column.fits for column in columns if column.index != named)
        in_digits = bool(rated) or not any("rpn" in column.fits for column in columns)
        for column in sorted(columns, key=lambda column: column.index != named):
            is_named = column.index == named
            may_be = is_named or not _spellings(_SEVERITY).isdisjoint(readings[column.index])
            if may_be and _holds_classes(column, in_digits=is_named and in_digits):
                found["severity_class"] = column.index
                break
    by_index = {column.index: column for column in columns}
    return kind, {
        index: key
        for key, index in found.items()
        if kind in EXTRAS[key].kinds and key not in taken and "category" not in by_index[index].fits
    }


def _guess(keys: set[str], taken: Collection[str], named_process: bool) -> str:
    if by_hand := next((EXTRAS[key] for key in taken if key in EXTRAS), None):
        return by_hand.kinds[0]
    if keys & {"alpha", "beta", "cm"} and len(keys & {"alpha", "beta", "cm", "failure_rate", "severity_class"}) > 1:
        return Kind.FMECA.value
    return Kind.PROCESS.value if named_process or "work_element" in keys else Kind.DESIGN.value
