"""What people call the columns and the values of the production tables, in English and Korean."""

from apps.tables.labels import FieldSpec, Kind, Vocabulary

_CODE = "row code, 행 코드"
_ITEM = FieldSpec(
    "item",
    Kind.ANY,
    "item, part, part name, process step, 품목, 품명, 부품, 부품명, 공정명",
    unless="only, no, 번호, 전용",
)
_MODE = FieldSpec(
    "failure_mode",
    Kind.TEXT,
    "failure mode, defect type, fault type, 고장모드, 고장유형, 고장형태, 불량유형, 불량내용",
    weak="mode, symptom, description, 고장내용, 현상",
    rank=1,
)


def _number(key: str, names: str, weak: str = "") -> FieldSpec:
    # Of any kind, so that a column with a slip in it is reported, and not passed over.
    return FieldSpec(key, Kind.ANY, names, weak=weak, rank=2)


ROWS = Vocabulary(
    [
        FieldSpec("reference", Kind.ANY, _CODE, weak="code, reference, id, 코드"),
        FieldSpec("kind", Kind.ANY, "kind, 종류", weak="type, 구분"),
        _ITEM,
        _MODE,
        _number("effect", "effect level, severity class, 영향 등급, 영향 수준, 영향성, 심각도 분류, 치명도 등급"),
        _number("failure_rate", "failure rate, mtbf, 고장률, 고장율", "rate, λ"),
        FieldSpec(
            "failure_rate_unit",
            Kind.ANY,
            "unit of the rate, rate unit, failure rate unit, 고장률 단위",
            weak="unit, 단위",
            rank=3,
        ),
        FieldSpec("similar_part", Kind.ANY, "similar part, similar item, 유사 부품, 유사 품목", rank=2),
        _number("lives", "DT/OT lives, lives, time to failure, DT/OT 수명, 고장 시간", "life, 수명"),
        _number("failure_free_hours", "failure-free hours, hours without failure, 무고장 시간"),
        _number("severity", "severity, 심각도", "s"),
        _number("occurrence", "occurrence, 발생도", "o"),
        _number("detection", "detection, 검출도", "d"),
        _number("observed_hours", "hours a unit is observed, observed hours, 관측 시간, 대당 관측 시간"),
        _number("entered_score", "entered risk score, risk score, 입력 위험 점수, 위험 점수"),
        _number("known_level", "known likelihood level, known level, 알려진 발생가능성 등급, 알려진 발생가능성 수준"),
        FieldSpec("action", Kind.ANY, "quality-assurance action, qa action, 품질보증활동", weak="action, 조치"),
        _number("likelihood_after", "likelihood after action, 조치 후 발생가능성"),
        _number("effect_after", "effect after action, 조치 후 영향"),
    ],
    subject="failure_mode",
)
RECORDS = Vocabulary(
    [
        FieldSpec(
            "lot", Kind.ANY, "lot, lot no, lot number, batch, 로트, 로트 번호", unless="date, size, 일자, 수량, 크기"
        ),
        _number("lot_date", "lot date, production date, 로트 일자, 생산일, 생산일자, 제조일"),
        _number(
            "units", "units, lot size, units produced, 생산 수량, 생산량, 로트 수량, 로트 크기", "quantity, qty, 수량"
        ),
        _number("lot_item", "only for item, 전용 품목"),
        _number(
            "record", "record number, record no, report no, report number, 기록 번호, 보고서 번호, 접수 번호", "record"
        ),
        _number("date", "date found, 발견일, 발생일, 발생일자", "date, 일자, 날짜"),
        FieldSpec("row", Kind.ANY, _CODE, weak="row"),
        _ITEM,
        _MODE,
        _number("line_defects", "line defects, process defects, 공정 불량, 라인 불량", "defects, 불량 수"),
        _number(
            "corrective_requests", "corrective-action requests, corrective requests, 시정조치 요구, 시정조치", "car"
        ),
        _number("field_failures", "field failures, 야전 고장, 필드 고장, 운용 고장"),
        _number("complaints", "complaints, user complaints, 사용자 불만, 고객 불만"),
    ],
    subject="lot",
)
KINDS = {"part": "part,부품,품목", "process": "process,공정"}
#: As a cell or a header has them, without spaces. The first that fits counts.
RATE_UNITS = {
    "mtbf_hours": r"mtbf",
    "per_million_hours": r"million|fpmh|10\^?-?6|10⁻?⁶|e-0?6|e\+?0?6|백만|100만",
    "fit": r"(?<![a-z])fits?(?![a-z])|10\^?-?9|10⁻?⁹",
    "per_hour": r"^[^\d]*(per_?hour|/h|(?<![천만])시간당|/시간)|\(1/h",
}
