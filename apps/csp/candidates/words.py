"""What people call the columns of a parts list, and the units that they write in its headings."""

import re
import unicodedata

from apps.tables.labels import FieldSpec, Kind, Vocabulary


def _column(key: str, names: str, weak: str = "", unless: str = "", rank: int = 2) -> FieldSpec:
    # Of any kind, so that a column with a slip in it is reported, and not passed over.
    return FieldSpec(key, Kind.ANY, names, weak=weak, unless=unless, rank=rank)


WORDS = Vocabulary(
    [
        _column(
            "name",
            "item, item name, part name, nomenclature, 품목, 품명, 품목명, 부품명, 수리부속명",
            "name, part, description, component, 명칭, 부품, 이름",
            "no, number, code, class, type, 번호, 코드, 분류, 구분",
            rank=0,
        ),
        _column(
            "part_number",
            "part number, part no, p/n, item code, 부품번호, 품번, 품목코드",
            "pn, nsn, stock number, item number, 재고번호, 품목번호, 도면번호, 도번",
        ),
        _column(
            "per_system",
            "per system, qpa, qpei, quantity per assembly, qty per assembly, "
            "대당 수량, 체계당 수량, 구성 수량, 장착 수량",
        ),
        _column(
            "unit_price",
            "unit price, unit cost, price, 단가, 가격",
            "cost",
            "total, extended, 총, 합계",
        ),
        _column("failure_rate", "failure rate, failures h, fpmh, 고장률, 고장율", "rate, λ, λp, fit"),
        _column("mtbf", "mtbf, mttf, 평균고장간격, 평균고장시간"),
        _column("criticality", "cr, criticality, criticality number, 치명도", unless="class, rank, 등급, 순위"),
        _column("essential", "mission-essential, essential, essentiality, 임무필수, 필수 여부", "필수"),
        _column("resupply_days", "resupply, resupply days, lead time, turnaround, 재보급, 조달 기간, 수리 기간", "tat"),
        _column(
            "interval_hours",
            "interval h, interval hours, 교환 주기, 교체 주기",
            "interval, tbo",
            "months, years, 개월, 월, 년",
        ),
        _column(
            "interval_months",
            "interval months, interval years, shelf life, 교환 주기 개월, 교체 주기 개월, 교환 주기 월, 교체 주기 월, "
            "교환 주기 년, 교체 주기 년, 시한",
            rank=3,
        ),
        _column("minimum_quantity", "minimum quantity, min qty, 최소 수량", "minimum, min", "order, 주문, 발주"),
        _column("fixed_quantity", "fixed quantity, fixed qty, 고정 수량", "fixed"),
    ],
    subject="name",
)
TOTALS = ("total", "sum", "subtotal", "grandtotal", "합계", "총계", "소계", "계")
#: By column, what its numbers are multiplied by where its heading has these words. The first that fits counts.
_UNITS = {
    "unit_price": {
        "억 ?원": "1e8",
        "백만|million": "1e6",
        "만 ?원": "1e4",
        r"천 ?원|thousand|1,?000 ?(원|won|krw)": "1e3",
    },
    "failure_rate": {
        r"\bfits?\b|10\^?-?9|e-0?9": "1e-3",
        r"10\^?-?6|e-0?6|fpmh|million|백만|100만": "1",
        r"1,?000 ?(h|시간)|10\^?-?3": "1e3",
        r"/ ?(h|시간)|per h|시간당": "1e6",
    },
    "resupply_days": {"month|개월|월": "30.4", r"week|\(주\)": "7"},
    "interval_months": {"year|년": "12"},
}


def factor(name: str, heading: str) -> str | None:
    """As text, for a Decimal. None where the heading names no unit."""
    heading = unicodedata.normalize("NFKC", heading).lower().replace("−", "-")
    return next((times for words, times in _UNITS.get(name, {}).items() if re.search(words, heading)), None)


def currency_in(heading: str) -> str | None:
    marks = {r"krw|₩|원\s*[)\]]": "KRW", r"usd|\$|달러": "USD", r"\beur|€|유로": "EUR", "jpy": "JPY", "gbp|£": "GBP"}
    return next((code for mark, code in marks.items() if re.search(mark, heading.lower())), None)
