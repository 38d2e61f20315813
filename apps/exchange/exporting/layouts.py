"""The forms that a worksheet goes out in: their columns, and the boxes of their title blocks.

The reader knows an exported file by these labels, so this module needs no database, and a label that has been released
must stay readable.
"""

from dataclasses import dataclass, replace

from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from apps.failures.choices import Kind
from apps.failures.fields import CALLED, EXTRAS, fields_for

ID_HEADER = "Faultsheet ID"
#: The keys of places that are not fields: the row's running number, and the second column of actions in AIAG & VDA.
NUMBER, DETECTION_ACTION = "number", "detection_action"


@dataclass(frozen=True)
class Place:
    """A column of a form."""

    #: A key of FIELDS, NUMBER or DETECTION_ACTION. Empty where the worksheet has no such field.
    key: str
    label: StrOrPromise
    #: In characters.
    width: float
    #: Other names of a custom column that fills a place with no key, with commas between them.
    aliases: str = ""
    group: StrOrPromise = ""


@dataclass(frozen=True)
class Box:
    """A field of a form's title block."""

    label: StrOrPromise
    #: Other labels of the same thing in a worksheet's title block, with commas between them.
    aliases: str = ""


@dataclass(frozen=True)
class Layout:
    name: StrOrPromise
    places: tuple[Place, ...]
    #: Empty for the flat form, which has no boxes and merges nothing.
    heading: StrOrPromise = ""
    boxes: tuple[Box, ...] = ()
    totals: bool = False


FURTHER = pgettext_lazy("form", "Further information")

_FLAT_WIDTHS = {"item": 16, "function": 20, "owner": 12, "status": 15, "due_date": 11, "evidence": 18}
_KIND_WIDTHS = {"text": 24, "rating": 11, "choice": 10, "flag": 10, "number": 7, "decimal": 13, "priority": 7}


def _flat(kind: str) -> tuple[Place, ...]:
    fields = fields_for(kind).items()
    return tuple(Place(key, each.label, _FLAT_WIDTHS.get(key) or _KIND_WIDTHS[each.kind]) for key, each in fields)


_FLAT = _flat(Kind.DESIGN)
_RATING, _RPN, _CODE, _DATE = 6, 6, 8, 11


def _under(group: StrOrPromise, *places: Place) -> tuple[Place, ...]:
    return tuple(replace(place, group=group) for place in places)


def _complete(*places: Place) -> tuple[Place, ...]:
    """Adds the fields that a form has no place for."""
    placed = {place.key for place in places}
    rest = (each for each in _FLAT if each.key not in placed)
    return places + _under(FURTHER, *(replace(each, width=14 if each.key == "status" else _CODE) for each in rest))


_SEVERITY = pgettext_lazy("form", "Severity (S)")
_OCCURRENCE = pgettext_lazy("form", "Occurrence (O)")
_DETECTION = pgettext_lazy("form", "Detection (D)")
_RATED_AGAIN = (
    Place("severity_after", _SEVERITY, _RATING),
    Place("occurrence_after", _OCCURRENCE, _RATING),
    Place("detection_after", _DETECTION, _RATING),
)
_TARGET_DATE = Place("due_date", pgettext_lazy("form", "Target completion date"), _DATE)
_DESIGN_CONTROLS = pgettext_lazy("form", "Current design controls")
_CURRENT_DESIGN = pgettext_lazy("form", "Current design")
_PROCESS_CONTROLS = pgettext_lazy("form", "Current process controls")

_DEFENCE = _complete(
    Place(NUMBER, pgettext_lazy("form", "No."), 5),
    *_under(
        pgettext_lazy("form", "Function analysis"),
        Place("item", pgettext_lazy("form", "3. Item"), 14),
        Place("function", pgettext_lazy("form", "3. Function"), 18),
    ),
    *_under(
        pgettext_lazy("form", "Failure analysis"),
        Place("failure_mode", pgettext_lazy("form", "4. Potential failure mode"), 20),
        Place("severity", pgettext_lazy("form", "6. Severity (S)"), _RATING),
        Place("category", pgettext_lazy("form", "7. Failure category"), _RATING),
        Place("cause", pgettext_lazy("form", "8. Potential cause"), 20),
        Place("occurrence", pgettext_lazy("form", "10. Occurrence (O)"), _RATING),
        Place("effect", pgettext_lazy("form", "5. Potential effect"), 20),
    ),
    *_under(
        _DESIGN_CONTROLS,
        Place("control_type", pgettext_lazy("form", "9. Control type (P/D)"), _RATING),
        Place("prevention_control", pgettext_lazy("form", "9. Prevention control"), 17),
        Place("detection_control", pgettext_lazy("form", "9. Detection control"), 17),
        Place("detection", pgettext_lazy("form", "11. Detection (D)"), _RATING),
    ),
    *_under(
        pgettext_lazy("form", "Initial results"),
        Place("rpn", "12. RPN", 7),
        Place("ap", "13. AP", _RATING),
        Place("action_required", pgettext_lazy("form", "13. Action required"), _RATING),
    ),
    *_under(
        pgettext_lazy("form", "Action and design change"),
        Place("action", pgettext_lazy("form", "14. Recommended action"), 22),
        Place("owner", pgettext_lazy("form", "14. Responsibility"), 13),
        Place("due_date", pgettext_lazy("form", "14. Target date"), _DATE),
        Place("status", pgettext_lazy("form", "15. Status"), 14),
        Place("evidence", pgettext_lazy("form", "15. Design change and evidence"), 17),
    ),
    *_under(
        pgettext_lazy("form", "Results after action"),
        Place("severity_after", pgettext_lazy("form", "16. Severity (S)"), _RATING),
        Place("occurrence_after", pgettext_lazy("form", "16. Occurrence (O)"), _RATING),
        Place("detection_after", pgettext_lazy("form", "16. Detection (D)"), _RATING),
        Place("rpn_after", "16. RPN", 7),
        Place("ap_after", "16. AP", _RATING),
    ),
)

_CLASSIFICATION = Place("", pgettext_lazy("form", "Classification"), _RATING, "class, special characteristic, 분류")
_AIAG_4 = _complete(
    Place("item", pgettext_lazy("form", "Item"), 14),
    Place("function", pgettext_lazy("form", "Function"), 18),
    Place("", pgettext_lazy("form", "Requirement"), 13, "요구조건"),
    Place("failure_mode", pgettext_lazy("form", "Potential failure mode"), 20),
    Place("effect", pgettext_lazy("form", "Potential effect(s) of failure"), 20),
    Place("severity", _SEVERITY, _RATING),
    _CLASSIFICATION,
    Place("cause", pgettext_lazy("form", "Potential cause(s) of failure"), 20),
    *_under(
        _CURRENT_DESIGN,
        Place("prevention_control", pgettext_lazy("form", "Prevention controls"), 17),
        Place("occurrence", _OCCURRENCE, _RATING),
        Place("detection_control", pgettext_lazy("form", "Detection controls"), 17),
        Place("detection", _DETECTION, _RATING),
    ),
    Place("rpn", "RPN", _RPN),
    Place("action", pgettext_lazy("form", "Recommended action"), 22),
    Place("owner", pgettext_lazy("form", "Responsibility"), 13),
    _TARGET_DATE,
    *_under(
        pgettext_lazy("form", "Action results"),
        Place("evidence", pgettext_lazy("form", "Actions taken and effective date"), 17),
        *_RATED_AGAIN,
        Place("rpn_after", "RPN", _RPN),
    ),
)

_AIAG_VDA = _complete(
    Place(NUMBER, pgettext_lazy("form", "No."), 5),
    Place("", pgettext_lazy("form", "History / change authorization"), _RATING, "history, 이력"),
    *_under(
        pgettext_lazy("form", "Structure analysis (step 2)"),
        Place("", pgettext_lazy("form", "1. Next higher level"), 10, "차상위 수준"),
        Place("item", pgettext_lazy("form", "2. Focus element"), 14),
        Place("", pgettext_lazy("form", "3. Next lower level or characteristic type"), 12, "next lower level"),
    ),
    *_under(
        pgettext_lazy("form", "Function analysis (step 3)"),
        Place("", pgettext_lazy("form", "1. Next higher level function and requirement"), 12),
        Place("function", pgettext_lazy("form", "2. Focus element function and requirement"), 18),
        Place("", pgettext_lazy("form", "3. Next lower level function and requirement or characteristic"), 13),
    ),
    *_under(
        pgettext_lazy("form", "Failure analysis (step 4)"),
        Place("effect", pgettext_lazy("form", "1. Failure effects (FE)"), 19),
        Place("severity", _SEVERITY, _RATING),
        Place("failure_mode", pgettext_lazy("form", "2. Failure mode (FM)"), 19),
        Place("cause", pgettext_lazy("form", "3. Failure cause (FC)"), 19),
    ),
    *_under(
        pgettext_lazy("form", "Risk analysis (step 5)"),
        Place("prevention_control", pgettext_lazy("form", "Current prevention control (PC)"), 16),
        Place("occurrence", _OCCURRENCE, _RATING),
        Place("detection_control", pgettext_lazy("form", "Current detection control (DC)"), 16),
        Place("detection", _DETECTION, _RATING),
        Place("ap", "AP", 5),
        Place("", pgettext_lazy("form", "Filter code"), _RATING, "filter code optional"),
    ),
    *_under(
        pgettext_lazy("form", "Optimization (step 6)"),
        Place("action", pgettext_lazy("form", "Preventive action"), 18),
        Place(DETECTION_ACTION, pgettext_lazy("form", "Detection action"), 16),
        Place("owner", pgettext_lazy("form", "Responsible person"), 12),
        _TARGET_DATE,
        Place("status", pgettext_lazy("form", "Status"), 14),
        Place("evidence", pgettext_lazy("form", "Action taken with pointer to evidence"), 16),
        Place("", pgettext_lazy("form", "Completion date"), _DATE),
        *_RATED_AGAIN,
        Place("ap_after", "AP", 5),
    ),
    Place("", pgettext_lazy("form", "Remarks"), 10, "note, comment"),
)

_NUMBER = Box(
    pgettext_lazy("form", "FMEA number"),
    "FMEA no, FMEA ID, DFMEA no, DFMEA number, DFMEA ID, DFMEA ID number, document no, document number, 문서 번호",
)
_RESPONSIBILITY = Box(
    pgettext_lazy("form", "Design responsibility"), "design owner, design lead, 설계 책임자, 설계 담당"
)
_PROCESS_RESPONSIBILITY = Box(pgettext_lazy("form", "Process responsibility"), "process owner, 공정 책임자, 공정 담당")
_PROGRAM = Box(pgettext_lazy("form", "Model year / program"), "model year, program, model, model year platform, 차종")
_CUSTOMER = Box(pgettext_lazy("form", "Customer"), "customer name, 고객명, 고객사, 발주처, 발주 기관")
_COMPANY = Box(pgettext_lazy("form", "Company"), "company name, organization, supplier, 회사, 업체명, 개발 기관")
_TEAM = Box(pgettext_lazy("form", "Core team"), "team, team members, cross-functional team, 팀, 팀원, 상호기능팀")
_STARTED = Box(
    pgettext_lazy("form", "FMEA start date"),
    "FMEA date, FMEA date orig, FMEA date original, DFMEA start date, start date, analysis started, date, 작성일, "
    "최초 작성일, 분석 시작일",
)
_REVISED = Box(pgettext_lazy("form", "FMEA revision date"), "FMEA date rev, DFMEA revision date, revision date, 개정일")
_SYSTEM = Box(pgettext_lazy("form", "System"), "system name, weapon system, 체계, 체계명, 무기체계")
#: The worksheet's name stands here unless its title block says otherwise.
SUBJECT = Box(pgettext_lazy("form", "Subject"), "item, component, product, part name, 품목, 품명, 부품명, 제품명")
SIGNATURES = (
    Box(pgettext_lazy("form", "Prepared by"), "author, 작성자"),
    Box(pgettext_lazy("form", "Reviewed by"), "checked by, 검토자"),
    Box(pgettext_lazy("form", "Approved by"), "승인자"),
)

LAYOUTS = {
    "defence": Layout(
        pgettext_lazy("form", "Defence, 16 steps"),
        _DEFENCE,
        pgettext_lazy("form", "Design FMEA (16-step procedure)"),
        (
            *(SUBJECT, _SYSTEM, _NUMBER, _CUSTOMER, _COMPANY, _RESPONSIBILITY, _TEAM, _STARTED),
            Box(pgettext_lazy("form", "1. System requirements"), "requirements, statement of work, SOW, 요구사항"),
            Box(pgettext_lazy("form", "2. Failure definition (FDSC)"), "FDSC, failure definition, 고장 정의"),
        ),
        totals=True,
    ),
    "aiag-4": Layout(
        pgettext_lazy("form", "AIAG 4th edition"),
        _AIAG_4,
        pgettext_lazy("form", "Potential Failure Mode and Effects Analysis (Design FMEA)"),
        (
            *(SUBJECT, _SYSTEM, Box(pgettext_lazy("form", "Subsystem"), "부체계"), _NUMBER, _PROGRAM, _RESPONSIBILITY),
            *(Box(pgettext_lazy("form", "Key date")), _TEAM, _STARTED, _REVISED),
        ),
    ),
    "aiag-vda": Layout(
        pgettext_lazy("form", "AIAG & VDA, 7 steps"),
        _AIAG_VDA,
        pgettext_lazy("form", "Design Failure Mode and Effects Analysis (Design FMEA)"),
        (
            *(_COMPANY, SUBJECT, _NUMBER, Box(pgettext_lazy("form", "Engineering location"), "location, 장소")),
            *(_STARTED, _RESPONSIBILITY, _CUSTOMER, _REVISED, _TEAM, _PROGRAM),
        ),
    ),
    "flat": Layout(pgettext_lazy("form", "Flat table"), _FLAT),
}

#: The heading of each further kind's forms, and that over its own columns.
_KIND_HEADINGS = {
    Kind.PROCESS.value: (
        pgettext_lazy("form", "Process Failure Mode and Effects Analysis (Process FMEA)"),
        pgettext_lazy("form", "Process and control plan"),
    ),
    Kind.FMECA.value: (
        pgettext_lazy("form", "Failure Mode Effects and Criticality Analysis (FMECA)"),
        pgettext_lazy("form", "Criticality analysis"),
    ),
}


def of_process(layout: Layout) -> Layout:
    """The form, speaking of the process where it spoke of the design."""
    places = tuple(
        replace(each, group=_PROCESS_CONTROLS) if each.group in (_DESIGN_CONTROLS, _CURRENT_DESIGN) else each
        for each in layout.places
    )
    boxes = tuple(_PROCESS_RESPONSIBILITY if box is _RESPONSIBILITY else box for box in layout.boxes)
    return replace(layout, places=places, boxes=boxes)


def layout_for(form: str, kind: str) -> Layout:
    """The form, with the columns that the kind of worksheet adds."""
    layout = LAYOUTS[form]
    if kind not in _KIND_HEADINGS:
        return layout
    if not layout.heading:
        return replace(layout, places=_flat(kind))
    if kind == Kind.PROCESS:
        layout = of_process(layout)
    heading, group = _KIND_HEADINGS[kind]
    extras = {each.key: replace(each, width=min(each.width, 14)) for each in _flat(kind) if each.key in EXTRAS}
    places = []
    for place in layout.places:
        if place is _CLASSIFICATION and "special_characteristic" in extras:
            places.append(extras.pop("special_characteristic"))
        else:
            places.append(replace(place, label=CALLED.get(place.key, {}).get(kind, place.label)))
    return replace(layout, heading=heading, places=(*places, *_under(group, *extras.values())))
