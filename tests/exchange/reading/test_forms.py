"""The common forms, written from their published layouts. Each is read with its merges, and as csv without them."""

import pytest
from django.utils import translation

from apps.exchange.reading import FIELDS
from apps.exchange.reading.values import category, control_type, status
from apps.failures.choices import Category, ControlType, Kind, Status
from apps.failures.fields import fields_for

from .reads import fields, ratings, read

SHORT = {
    "-": "custom",
    "mode": "failure_mode",
    "S": "severity",
    "O": "occurrence",
    "D": "detection",
    "PC": "prevention_control",
    "DC": "detection_control",
    "due": "due_date",
    "S2": "severity_after",
    "O2": "occurrence_after",
    "D2": "detection_after",
    "rpn2": "rpn_after",
    "ap2": "ap_after",
}
SAMPLE = {"S": 8, "O": 3, "D": 4, "rpn": 96, "S2": 8, "O2": 2, "D2": 3, "rpn2": 48, "ap": "L", "ap2": "L"} | {
    "due": "2026-03-05",
    "status": "Completed",
    "category": "R",
    "control_type": "D",
    "action_required": "No",
}

# name: (the rows down to the header's last, merges, the field of each column)
FORMS = {
    "aiag 4th": (
        """
POTENTIAL FAILURE MODE AND EFFECTS ANALYSIS
System:|Door||Design Responsibility:|Body||FMEA Number:|1234
Core Team:|Design, test

Item / Function|Requirement|Potential Failure Mode|Potential Effect(s) of Failure|Severity|Classification|\
Potential Cause(s) of Failure|Current Design||||RPN|Recommended Action|Responsibility & Target Completion Date|\
Action Results
|||||||Controls Prevention|Occurrence|Controls Detection|Detection||||Actions Taken Completion Date|Severity|\
Occurrence|Detection|RPN""",
        "A1:S1 A5:A6 B5:B6 C5:C6 D5:D6 E5:E6 F5:F6 G5:G6 H5:K5 L5:L6 M5:M6 N5:N6 O5:S5",
        "item - mode effect S - cause PC O DC D rpn action owner evidence S2 O2 D2 rpn2",
    ),
    "aiag & vda design": (
        """
Design Failure Mode and Effects Analysis
Company Name:|Example||Subject:|Window lifter

STRUCTURE ANALYSIS (STEP 2)|||FUNCTION ANALYSIS (STEP 3)|||FAILURE ANALYSIS (STEP 4)||||RISK ANALYSIS (STEP 5)||||||\
OPTIMIZATION (STEP 6)
1. Next Higher Level|2. Focus Element|3. Next Lower Level or Characteristic Type|\
1. Next Higher Level Function and Requirement|2. Focus Element Function and Requirement|\
3. Next Lower Level Function and Requirement or Characteristic|\
1. Failure Effects (FE) to the Next Higher Level Element and/or End User|Severity (S) of FE|\
2. Failure Mode (FM) of the Focus Element|3. Failure Cause (FC) of the Next Lower Element or Characteristic|\
Current Prevention Control (PC) of FC|Occurrence (O) of FC|Current Detection Controls (DC) of FC or FM|\
Detection (D) of FC/FM|DFMEA AP|Filter Code (Optional)|DFMEA Preventive Action|DFMEA Detection Action|\
Responsible Person's Name|Target Completion Date|Status|Action Taken with Pointer to Evidence|Completion Date|\
Severity (S)|Occurrence (O)|Detection (D)|DFMEA AP|Remarks""",
        "A4:C4 D4:F4 G4:J4 K4:P4 Q4:AB4",
        "- item - - function - effect S mode cause PC O DC D ap - action action owner due status evidence - "
        "S2 O2 D2 ap2 -",
    ),
    "aiag & vda process": (
        """
1. Process Item System, Subsystem, Part Element or Name of Process|\
2. Process Step Station No. and Name of Focus Element|3. Process Work Element 4M Type|\
1. Function of the Process Item Function of System, Subsystem, Part Element or Process|\
2. Function of the Process Step and Product Characteristic (Quantitative value is optional)|\
3. Function of the Process Work Element and Process Characteristic|\
1. Failure Effects (FE) to the Next Higher Level Element and/or End User|Severity (S) of FE|\
2. Failure Mode (FM) of the Process Step|3. Failure Cause (FC) of the Work Element|\
Current Prevention Control (PC) of FC|Occurrence (O) of FC|Current Detection Controls (DC) of FC or FM|\
Detection (D) of FC/FM|PFMEA AP|Special Characteristics|Prevention Action|Detection Action|\
Responsible Person's Name|Target Completion Date|Status|Severity (S)|Occurrence (O)|Detection (D)|PFMEA AP""",
        "",
        "- item work_element - function characteristic effect S mode cause PC O DC D ap special_characteristic "
        "action action owner due status S2 O2 D2 ap2",
    ),
    "letters down the rows": (
        """
Item|Potential|Potential|S|Potential|O|Current|D|R|Recommended|S|O|D|R
|Failure|Effect(s) of|e|Cause(s) of|c|Design|e|P|Action(s)|e|c|e|P
Function|Mode|Failure|v|Failure|c|Controls|t|N||v|c|t|N""",
        "",
        "item mode effect S cause O DC D rpn action S2 O2 D2 rpn2",
    ),
    "letters down a cell": (
        "No.|1. Part|2. Failure mode|3. Efect|S¶E¶V|Cuase|O¶C¶C¶U¶R|Detection|D¶E¶T|R.P.N.|Recomended actions",
        "",
        "- item mode effect S cause O DC D rpn action",
    ),
    "snake case": (
        "component_id|component_name|failure_mode_id|failure_mode|failure_effect|root_cause|severity_score|"
        "occurrence_score|detection_method|detection_score|rpn_initial|mitigation_action|severity_new|"
        "occurrence_new|detection_new|rpn_new",
        "",
        "- item - mode effect cause S O DC D rpn action S2 O2 D2 rpn2",
    ),
    "six sigma": (
        """
Process Step/Input|Potential Failure Mode|Potential Failure Effects|SEVERITY (1 - 10)|Potential Causes|\
OCCURRENCE (1 - 10)|Current Controls|DETECTION (1 - 10)|RPN|Action Recommended|Resp.|Actions Taken|\
SEVERITY (1 - 10)|OCCURRENCE (1 - 10)|DETECTION (1 - 10)|RPN
What is the process step under investigation?|In what ways could the step go wrong?|\
What is the impact on the customer?||What causes the step to go wrong?||What controls exist?|||\
What are the recommended actions?|Who is responsible?|What actions were completed?""",
        "",
        "item mode effect S cause O DC D rpn action owner evidence S2 O2 D2 rpn2",
    ),
    "before and after side by side": (
        """
Part|Failure mode|Cause|Severity||Occurrence||Detection||RPN||Action
|||Before|After|Before|After|Before|After|Before|After|""",
        "A1:A2 B1:B2 C1:C2 D1:E1 F1:G1 H1:I1 J1:K1 L1:L2",
        "item mode cause S S2 O O2 D D2 rpn rpn2 action",
    ),
    "seo 2022 table 7": (
        """
Design FMEA
Item/Function|Potential Failure Mode|Severity|Failure Category|Potential Cause|Occurrence|Potential Effect|\
Current Design Controls|Detection|RPN|Action Priority(AP)|Recommended Action""",
        "A1:L1",
        "item mode S category cause O effect control_type D rpn ap action",
    ),
    "seo 2022 table 10": (
        """
RPN Scoring
ITEM No.|Initial Results|||||Results after Action
|S|O|D|RPN|AP|S|O|D|RPN|AP""",
        "A1:K1 A2:A3 B2:F2 G2:K2",
        "- S O D rpn ap S2 O2 D2 rpn2 ap2",
    ),
    "korean company": (
        """
잠재적 고장형태 및 영향분석 (설계 FMEA)
부품명|도어||설계책임|차체설계팀||작성일|2026.3.5
부품/기능|잠재적¶고장형태|고장의¶잠재적 영향|심¶각¶도|특별¶특성|고장의 잠재적¶원인/메커니즘|발¶생¶도|현 설계관리||\
검¶출¶도|위험¶우선¶순위|권고 조치사항|책임 및¶목표완료일|조치결과
|||||||예방|검출|||||조치내용|심각도|발생도|검출도|R.P.N""",
        "A1:R1 A3:A4 B3:B4 C3:C4 D3:D4 E3:E4 F3:F4 G3:G4 H3:I3 J3:J4 K3:K4 L3:L4 M3:M4 N3:R3",
        "item mode effect S - cause O PC DC D rpn action owner evidence S2 O2 D2 rpn2",
    ),
    "korean down the rows": (
        """
공정명|고 장|고 장|심|고 장|발|현 공정|검|R|개 선
|모 드|영 향|각|원 인|생|관리|출|P|대 책
|||도||도||도|N|""",
        "",
        "item mode effect S cause O DC D rpn action",
    ),
    "korean flat": (
        "번호|품목|기능|고장모드(Failure Mode)|고장영향|심각도(S)|고장 분류|고장원인|발생도(O)|"
        "관리 유형|예방 관리|검출 관리|검출도(D)|RPN|조치 우선순위(AP)|조치 필요|"
        "권고 조치|담당자|완료 예정일|상태|조치 후 S|조치 후 O|조치 후 D|조치 후 RPN",
        "",
        "- item function mode effect S category cause O control_type PC DC D rpn ap action_required action owner due "
        "status S2 O2 D2 rpn2",
    ),
    "german": (
        """
Systemelement|Funktion|Mögliche Fehlerfolgen|Möglicher Fehler|Mögliche Fehlerursachen|Derzeitiger Zustand||||||\
Empfohlene Abstellmaßnahmen|Verantwortlich / Termin|Verbesserter Zustand
|||||Vermeidungsmaßnahmen|Entdeckungsmaßnahmen|A|B|E|RPZ|||Getroffene Maßnahmen|A|B|E|RPZ""",
        "A1:A2 B1:B2 C1:C2 D1:D2 E1:E2 F1:K1 L1:L2 M1:M2 N1:R1",
        "item function effect mode cause PC DC O S D rpn action owner evidence O2 S2 D2 rpn2",
    ),
    "french": (
        "Élément|Fonction|Mode de défaillance|Cause de la défaillance|Effet|Détection|F|G|N|IPR|Action corrective|"
        "Responsable|Délai|F'|G'|N'|IPR'",
        "",
        "item function mode cause effect DC O S D rpn action owner due O2 S2 D2 rpn2",
    ),
    "spanish": (
        "Paso del proceso|Modo potencial de falla|Efecto(s) potencial(es) de la falla|Severidad|"
        "Causa(s) potencial(es) de la falla|Ocurrencia|Controles actuales de prevención|"
        "Controles actuales de detección|Detección|NPR|Acciones recomendadas|Responsable|Acciones tomadas|"
        "Severidad|Ocurrencia|Detección|NPR",
        "",
        "item mode effect S cause O PC DC D rpn action owner evidence S2 O2 D2 rpn2",
    ),
    "portuguese": (
        "Componente|Função|Modo de falha potencial|Efeito(s) da falha|Sev.|Causas|Ocorr.|Controles atuais|Det.|NPR|"
        "Ações recomendadas|Responsável|Prazo",
        "",
        "item function mode effect S cause O DC D rpn action owner due",
    ),
    "chinese": (
        """
项目/功能|潜在失效模式|潜在失效后果|严重度¶S|级别|潜在失效起因/机理|频度¶O|现行设计控制||探测度¶D|RPN|建议措施|责任及目标完成日期|措施结果
|||||||预防|探测|||||采取的措施|S|O|D|RPN""",
        "A1:A2 B1:B2 C1:C2 D1:D2 E1:E2 F1:F2 G1:G2 H1:I1 J1:J2 K1:K2 L1:L2 M1:M2 N1:R1",
        "item mode effect S - cause O PC DC D rpn action owner evidence S2 O2 D2 rpn2",
    ),
    "japanese": (
        """
部品名|機能|故障モード|故障の影響|故障の原因|評価||||対策内容|担当|期限|対策後
|||||影響度|発生頻度|検出難易度|危険優先数||||影響度|発生頻度|検出難易度|危険優先数""",
        "A1:A2 B1:B2 C1:C2 D1:D2 E1:E2 F1:I1 J1:J2 K1:K2 L1:L2 M1:P1",
        "item function mode effect cause S O D rpn action owner due S2 O2 D2 rpn2",
    ),
    "marked letters": (
        "Function|Failure|Effects|Si|Cause|Oi|Control|Di|RPNi|Actions|Sr|Or|Dr|RPNr",
        "",
        "function mode effect S cause O DC D rpn action S2 O2 D2 rpn2",
    ),
    "predicted ratings": (
        "Step|Failure mode|SEV|OCC|현 공정관리(예방)|현 공정관리(검출)|DET|RPN|Action|pSEV|pOCC|pDET|pRPN",
        "",
        "item mode S O PC DC D rpn action S2 O2 D2 rpn2",
    ),
    "fields right above the header": (
        "Item|Pump|Function|Feed|Owner|Design|Status|Draft\nFailure mode|Effect|S|O|D|Cause",
        "",
        "mode effect S O D cause",
    ),
    "decoys": (
        "Item|Failure mode|Effect|Cause|Severity|Occurrence|S x O|Severity rationale|Detection|Sev*Occ|RPN|RPN rank",
        "",
        "item mode effect cause S O - - D - rpn -",
    ),
}


@pytest.mark.parametrize("with_merges", [True, False])
@pytest.mark.parametrize("name", FORMS)
def test_form(name, with_merges):
    header, merges, expected = FORMS[name]
    keys = expected.split()
    rows = [
        "|".join(str(SAMPLE.get(key, f"{word} {place}")) for place, key in enumerate(keys)) for word in ("ab", "cd")
    ]
    sheet = read("\n".join([header, *rows]), merges if with_merges else None)
    assert fields(sheet)[: len(keys)] == [SHORT.get(key, key) for key in keys]
    assert ratings(sheet) == [(8, 3, 4)] * 2
    if "S2" in keys:
        assert sheet.draft.rows[0].actions[0].rating == (8, 2, 3)


@pytest.mark.parametrize("merges", ["A1:A2 B1:B2 C1:C2 D1:D2 E1:E2 F1:H1 I1:I2 J1:J2 K1:K2 L1:L2", None])
def test_mil_std_1629a_keeps_its_severity_classes_as_text(merges):
    sheet = read(
        """
Identification number|Item/functional identification (nomenclature)|Function|Failure modes and causes|\
Mission phase/operational mode|Failure effects|||Failure detection method|Compensating provisions|Severity class|Remarks
|||||Local effects|Next higher level|End effects
1.1|Pump|Feed fuel|Seized|Cruise|No flow|Engine stops|Mission lost|Pressure gauge|Second pump|II
1.2|Pump|Feed fuel|Leaks|Cruise|Low flow|Power loss|Mission delayed|Visual|None|III
1.3|Valve|Shut off fuel|Stuck open|Landing|Flow goes on|Fire|Aircraft lost|None|None|I""",
        merges,
    )
    assert fields(sheet) == [
        *("custom", "item", "function", "failure_mode", "custom", "custom", "custom", "effect"),
        *("detection_control", "prevention_control", "severity", "custom"),
    ]
    assert ratings(sheet) == [(None, None, None)] * 3
    assert "II" in sheet.draft.rows[0].custom.values()
    assert "unknown_scale" in {finding.code for finding in sheet.findings}


def test_mil_std_1629a_criticality_figures_are_no_ratings():
    sheet = read(
        """
Item|Function|Failure mode|Severity class|Failure effect probability (β)|Failure mode ratio (α)|Failure rate (λp)|\
Operating time (t)|Failure mode crit. # (Cm)|End effect
Pump|Feed fuel|Seized|2|1|0.4|12.5|3|15|Mission lost
Pump|Feed fuel|Leaks|3|1|0.6|12.5|3|22.5|Mission delayed"""
    )
    assert fields(sheet) == [
        *("item", "function", "failure_mode", "severity_class", "beta", "alpha"),
        *("failure_rate", "operating_time", "cm", "effect"),
    ]
    assert ratings(sheet) == [(None, None, None)] * 2


def test_numbers_that_only_look_like_ratings():
    sheet = read("N|고장모드|심각도|발생도|검출도|치명도|Max severity\n1|누유|2|2|2|8|7\n2|고착|7|1|1|7|7")
    assert fields(sheet) == ["custom", "failure_mode", "severity", "occurrence", "detection", "rpn", "custom"]


def test_an_rpn_after_action_without_its_ratings_is_kept():
    sheet = read("Failure mode|S|O|D|RPN|Action|Residual RPN\nLeaks|8|3|4|96|New seal|30")
    assert (list(sheet.draft.rows[0].custom.values()), sheet.findings) == (["30"], [])


@pytest.mark.parametrize("language", ["en", "ko"])
def test_our_own_words_are_known_in_each_language(language):
    with translation.override(language):
        for kind in Kind.values:
            labels = {key: str(each.label) for key, each in fields_for(kind).items()} | {
                "row_id": str(FIELDS["row_id"])
            }
            assert fields(read("|".join(labels.values()))) == list(labels)
        for choices, meaning in ((Status, status), (Category, category), (ControlType, control_type)):
            assert [meaning(str(label)) for label in choices.labels] == choices.values
