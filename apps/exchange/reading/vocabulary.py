"""The labels of FMEA columns: English, Korean, German, French, Spanish, Portuguese, Italian, Chinese and Japanese.

Case, accents, spaces, a plural s and the words in FILLERS do not matter, so each name is given in one form.
"""

from apps.tables.labels import FieldSpec, Kind, Phrases, Vocabulary

from . import languages
from .values import is_category, is_control_type, is_flag, is_priority, is_rating, is_rpn

FILLERS = """potential, pot, possible, the, of, or, and, current, existing, present, main, key, s, name, description,
    potentiel, potentielle, potenziell, potenzielle, potentieller, mögliche, möglicher, potencial, potenciales,
    potenciais, posible, de, du, des, la, le, del, da, do, di, der, actuel, actuelle, actual, actuales, atual, atuais,
    existente, aktuelle, derzeitige, 잠재적, 잠재, 예상, 현재, 현행, 의, 潜在的, 潛在的, 潜在, 潛在, 可能, 现行, 現行,
    现有, 現有, 当前, 的, の, 想定される, 予想される"""

_IDENTIFIER = "no, nr, id, number, num, code, ref, 번호, 코드, 编号, 編號, 序号, 代码, 番号"
_OTHER_LEVEL = """higher, lower, work element, 상위, 하위, 작업요소, 上一, 下一, 较高, 较低, 上位, 下位, 工作要素,
    nächsthöhere, nächstniedrigere"""
_NOT_A_RATING = """rationale, justification, reason, comment, criteria, definition, x, 근거, 기준, 依据, 标准"""
_AMOUNT = "rate, ratio, probability, 고장률, 비율, 확률, 频数比, 概率, 故障率"

_TEXT_FIELDS = (
    FieldSpec(
        "item",
        Kind.TEXT,
        preferred="""focus element, 초점 요소, 중점 요소, 집중 요소, 关注要素, 聚焦元素, 分析対象, Fokuselement,
            component, process step, 공정 단계""",
        names="""item, part, part name, device, equipment, system element, process name, operation, nomenclature,
            asset, item identification, functional identification, 품목, 품명, 부품, 구성품, 항목, 아이템, 공정명,
            장비명, 설비명, Fehlerort, Komponente, Bauteil, Systemelement, Prozessschritt, Arbeitsgang,
            composant, élément,
            étape du processus, opération, pièce, componente, elemento, artículo, pieza, peça, etapa,
            paso del proceso, operación, operação, 项目, 項目, 部件, 零件, 组件, 元件, 产品名称, 工序, 过程步骤,
            製程, 部品, 品目, アイテム, 工程名, 構成品""",
        weak="""system, subsystem, sub assembly, assembly, module, unit, element, process, step, product, block,
            area, activity, LRU, 공정, 제품, 제품명, 시스템, 체계, 부체계, 장치, 장비, 설비, 모듈, 대상, 구성요소,
            Prozess, Baugruppe, Teil, système, sous-système, processus, étape, équipement, organe, proceso,
            processo, sistema, equipo, equipamento, fase, 产品, 系统, 子系统, 过程, 设备, 名称, 工程, 製品""",
        unless=f"{_IDENTIFIER}, {_OTHER_LEVEL}, type, 타입, count, quantity, 수량, class, status, owner",
        rank=1,
    ),
    FieldSpec(
        "function",
        Kind.TEXT,
        preferred="""function of focus element, focus element function, function of the process step,
            process step function, 초점 요소 기능, 초점 요소의 기능, 중점 요소 기능, 공정 단계 기능,
            공정 단계의 기능, 关注要素功能, 过程步骤的功能""",
        names="function, 기능, Funktion, fonction, función, funciones, função, funções, funzione, 功能, 機能",
        weak="""requirement, purpose, 요구사항, 요구조건, Anforderung, exigence, requisito, requerimiento, 要求,
            要求事項""",
        unless=f"{_IDENTIFIER}, {_OTHER_LEVEL}, essential, 필수",
        rank=2,
    ),
    FieldSpec(
        "failure_mode",
        Kind.TEXT,
        names="""failure mode, fault mode, fail mode, error mode, mode of failure, type of failure,
            potential failure, failure modes and causes, failure description, way of failure, what could go wrong,
            what can go wrong, how could it fail, how can it fail, 고장 모드, 고장 형태, 고장 유형, 불량 모드,
            불량 유형, 불량 형태, 실패 모드, 실패 유형, 잠재적 고장, 결함 유형, 고장 양상, Fehlerart, Fehlerarten,
            Fehlermodus, Ausfallart, Fehlfunktion, Fehlermöglichkeit, möglicher Fehler, mode de défaillance,
            modo de falla, modo de fallo, modo de falha, tipo de falha, modo di guasto, modo potencial de falla,
            modo potencial de fallo, modo potencial de falha, 失效模式, 故障模式, 失效形式, 失效模態, 不良模式,
            故障モード, 不良モード, 不具合モード""",
        weak="""failure, FM, mode, fault, defect, problem, risk, issue, error, hazard, failure type,
            functional failure, 고장, 불량, 결함, 고장 내용, 고장 현상, 문제점, Fehler, défaillance, défaut, falla,
            fallo, falha, guasto, 失效, 故障, 不具合, failure scenario, risk event, threat, 리스크, 위험 요인,
            위험 요소, Risiko, risque, riesgo, risco, rischio, 风险, 風險, 风险点, 问题, リスク""",
        unless=f"{_IDENTIFIER}, {_AMOUNT}, analysis, 분석, 分析, count",
        rank=3,
    ),
    FieldSpec(
        "effect",
        Kind.TEXT,
        preferred="""end effect, final effect, system effect, global effect, effect on system, system level effect,
            harm, 최종 영향, 체계 영향, 시스템 영향, 最终影响, 最終影響""",
        names="""effect, affect, consequence, failure effect, failure impact, what is the impact, 영향, 고장 영향,
            고장 효과, 고장 결과, Auswirkung, Auswirkungen, Fehlerfolge, Fehlerfolgen, Folge, Folgen, effet,
            conséquence, efecto, efeito, effetto, effetti, consecuencia, consequência, 后果, 後果, 影响, 影響,
            失效效应, 失效效應""",
        weak="""FE, impact, result, next higher level, next higher effect, next level effect, hazard description,
            上一级影响, 上一级故障影响, 高一层次影响, 차상위 영향, 상위 영향, impacto""",
        unless=f"{_IDENTIFIER}, {_AMOUNT}, analysis, 분석, 分析, 영향도, 影響度",
        rank=4,
    ),
    FieldSpec(
        "cause",
        Kind.TEXT,
        names="""cause, root cause, why would it fail, failure cause, failure mechanism, 원인, 고장 원인,
            고장 메커니즘, Ursache, Ursachen, Fehlerursache, Fehlerursachen, causa, 原因, 起因, 要因, 失效机理""",
        weak="FC, mechanism, reason, why, 메커니즘, 요인, 机理, mecanismo",
        unless=f"{_IDENTIFIER}, category, 분류",
        rank=5,
    ),
    FieldSpec(
        "prevention_control",
        Kind.TEXT,
        preferred="current preventive action, current prevention action",
        names="""prevention, preventive control, prevention control, control prevention, preventative control,
            compensating provision, prevention measure, preventive measure, 예방, 예방 관리, 관리 예방, 보상 설비,
            보완 수단, Vermeidung, Verhütungsmaßnahmen, Vermeidungsmaßnahme, Vermeidungsmaßnahmen, prevención,
            prevenção, preventivo, prevenzione, 预防控制, 预防, 預防, 补偿措施, 予防""",
        weak="PC, P, preventive, prevent, preventive action, prevention action, 예방 조치",
        unless="date, cost",
        rank=7,
    ),
    FieldSpec(
        "detection_control",
        Kind.TEXT,
        preferred="current detection action",
        names="""detection, detection control, control detection, detection method, detection measure,
            detective control, how detected, detected by, 검출, 검출 관리, 관리 검출, 탐지, 감지 방법, Entdeckung,
            Entdeckungsmaßnahme, Entdeckungsmaßnahmen, detección, detecção, deteção, detectivo, rilevazione,
            探测控制, 探测措施, 探测方法, 检测方法, 检出方法, 検出方法, 검출 방법, 탐지 방법, 探测, 探測, 检测,
            檢測, 偵測, 検出, 検知""",
        weak="DC, D, detect, detective, detection action, 검출 조치",
        unless="date, cost, rating, rationale",
        rank=7,
    ),
    # Controls that the file does not divide into prevention and detection.
    FieldSpec(
        "control",
        Kind.TEXT,
        names="""control, design control, process control, current mitigation, existing mitigation, safeguard,
            current design mitigation, design verification, current measure, 설계 관리, 공정 관리, 관리 방법,
            현 관리, 현재 관리, 현행 관리, 현 공정 관리, 현 설계 관리, 관리 현황, Kontrolle, Prüfmaßnahmen,
            Kontrollmaßnahmen, derzeitige Maßnahmen, aktuelle Maßnahmen, controle, controles, controlli, maîtrise,
            控制, 管制, 現行管理, 設計管理, 工程管理, 管理方法""",
        unless=f"{_IDENTIFIER}, type, plan",
        rank=6,
    ),
    FieldSpec(
        "action",
        Kind.TEXT,
        preferred="recommended action, action recommended, 권고 조치, 권고 조치 사항, 建议措施, 建議措施",
        names="""action, recommendation, corrective action, preventive action, prevention action, detection action,
            mitigation, countermeasure, improvement, action plan, risk control measure, 조치, 대책, 개선안,
            개선 방안, 권고 사항, 예방 조치, 검출 조치, 관리 방안, Maßnahme, Maßnahmen, Abstellmaßnahme,
            Abstellmaßnahmen, acción, acciones, ação, ações, azione, azioni, recomendación, recomendação, 措施,
            对策, 對策, 対策, 処置, 改善""",
        weak="measure, failure measure, solution, remedy, fix, treatment, response, 개선, medida, 建议",
        unless=f"""{_IDENTIFIER}, priority, required, result, continuous, current, 우선순위, 여부, 결과, 优先级,
            结果, 結果, type, cost, 지속적""",
        rank=8,
    ),
    FieldSpec(
        "evidence",
        Kind.TEXT,
        names="""action taken, evidence, 조치 근거,
            action result, action completed, action implemented, implemented action,
            조치 내용, 조치 결과, 취해진 조치, 취한 조치, 실시 내용, 완료된 조치, 조치 실적, 증거, 증빙,
            getroffene Maßnahme, getroffene Maßnahmen, ergriffene Maßnahmen, action prise, action réalisée,
            action menée, mesure prise, acciones tomadas, acción tomada, acciones implementadas, ações tomadas,
            ação tomada, 采取的措施, 採取的措施, 已采取措施, 措施结果, 措施結果, 実施した対策, 実施内容,
            取られた処置, 対策結果""",
        rank=9,
    ),
    FieldSpec(
        "owner",
        Kind.TEXT,
        names="""owner, responsible, responsibility, assignee, assigned to, person in charge, 담당, 담당자, 책임,
            책임자, verantwortlich, Verantwortlicher, Verantwortung, responsable, responsabilidad, responsável,
            responsáveis, responsabilidade, responsabile, pilote, 负责, 負責, 责任, 責任, 担当""",
        weak="who, resp, PIC, R/D, V/T, wer, qui",
        rank=10,
    ),
    FieldSpec(
        "status",
        Kind.TEXT,
        names="""status, action state, 상태, 진행 현황, 진행 상황, statut, estado, situação, 状态, 狀態, 状況,
            ステータス""",
        weak="state, progress, état, Stand, stato",
        unless="operating, 운용",
        rank=10,
    ),
)

_RATINGS = (
    FieldSpec(
        "severity",
        Kind.NUMBER,
        names="""severity, sev, seriousness, how severe, how bad, gravity, 심각도, 심각성, 영향도, 엄격도, 가혹도,
            Bedeutung, Schwere, gravité, sévérité, severidad, gravedad, severidade, gravidade, gravità, severità,
            严重, 嚴重, 严酷, 嚴酷, 厳しさ, 影響度, 重大度, 重大性, 深刻度""",
        weak="""S, B, G, I, SV, Bed, grav, impact, consequence, effect, criticality, 심각, 중요도, 重要度, 치명도,
            impacto""",
        unless=_NOT_A_RATING,
        rank=20,
        accepts=is_rating,
    ),
    FieldSpec(
        "occurrence",
        Kind.NUMBER,
        names="""occurrence, occurance, occ, occur, probability, prob, likelihood, likeliness, how often,
            how likely, frequency, freq, 발생도, 발생 빈도, 빈도, 발생 가능성, 발생 확률, 발생률,
            Auftreten, Auftretenswahrscheinlichkeit, Häufigkeit, fréquence, probabilité, apparition, ocurrencia,
            frecuencia, probabilidad, ocorrência, frequência, probabilidade, probabilità, frequenza, 频度, 頻度,
            发生度, 發生度, 发生率, 發生率, 频率, 頻率, 发生概率, 概率, 可能性, 発生度""",
        weak="O, A, F, P, L, OC, Auftr, ocor, ocu, 발생, 发生, 発生",
        unless=f"{_NOT_A_RATING}, detection, det, detect, caught, effect probability, 검출",
        rank=20,
        accepts=is_rating,
    ),
    FieldSpec(
        "detection",
        Kind.NUMBER,
        names="""detection, det, detec, detect, detectability, 검출도, 검출, 탐지도, 탐지, 감지, 감지도, 검지도,
            발견도, 검출 가능성, 발견 가능성, caught,
            Entdeckung, Entdeckungswahrscheinlichkeit, détectabilité, detección, detectabilidad, detecção, deteção,
            detectabilidade, rilevabilità, 探测度, 探測度, 検出度, 探测, 探測, 检测度, 檢測度, 检出, 檢出, 偵測,
            侦测, 难检度, 難檢度, 検出, 検知""",
        weak="D, E, N, ND, DT, Entd",
        unless=f"{_NOT_A_RATING}, occ, without, w o, method, método, méthode, 방법, 方法",
        rank=20,
        accepts=is_rating,
    ),
    FieldSpec(
        "rpn",
        Kind.NUMBER,
        names="""RPN, risk priority number, risk priority, S x O x D, 위험 우선순위, 위험 우선 순위 수, RPZ,
            Risikoprioritätszahl, IPR, NPR, 风险优先数, 风险顺序数, 風險優先數, 風險順序數, 风险系数, 危険優先数,
            リスク優先数, 危険優先度""",
        weak="""C, R, SOD, risk, score, risk score, criticality, criticité, criticidad, 위험도, 치명도, 危険度,
            重要度, 风险值""",
        unless="""class, rank, level, reduction, index, weighted, threshold, limit, change, delta, 순위 변동, 감소,
            가중, 지수""",
        rank=21,
        accepts=is_rpn,
    ),
)

_OTHER_FIELDS = (
    FieldSpec(
        "ap",
        Kind.ANY,
        names="""AP, action priority, 조치 우선순위, Aufgabenpriorität, priorité d'action, prioridad de acción,
            prioridade de ação, 措施优先级, 措施優先級, 行动优先级, 処置優先度""",
        weak="PA",
        unless="rationale",
        rank=20,
        accepts=is_priority,
    ),
    FieldSpec(
        "action_required",
        Kind.ANY,
        names="action required, action needed, 조치 필요, 조치 필요 여부, 조치 여부",
        rank=20,
        accepts=is_flag,
    ),
    FieldSpec(
        "category",
        Kind.ANY,
        names="failure category, category, failure classification, 고장 분류, 고장 구분, 고장 범주",
        weak="classification, class, 분류, 구분",
        rank=20,
        accepts=is_category,
    ),
    FieldSpec(
        "control_type",
        Kind.ANY,
        names="""control type, type of control, P/D, control, design control, process control, 현 설계 관리,
            관리 유형, 관리 구분, 설계 관리, 관리 방법, 현 관리, 예방/검출""",
        weak="type, 구분, 유형, 관리",
        rank=20,
        accepts=is_control_type,
    ),
    FieldSpec(
        "due_date",
        Kind.DATE,
        names="""due date, target date, target completion date, deadline, planned date, 목표 완료일, 완료 목표일,
            완료 예정일, 목표일, 예정일, 기한, 목표 일정, Termin, Zieltermin, geplantes Fertigstellungsdatum, délai,
            échéance, date prévue, date cible, fecha objetivo, fecha límite, plazo, prazo, data prevista, scadenza,
            目标完成日期, 目標完成日期, 计划完成日期, 期限, 完了予定日, 目標完了日""",
        weak="due, when, 일정",
        rank=10,
    ),
    FieldSpec("row_id", Kind.ANY, names="Faultsheet ID", rank=30),
)

VOCABULARY = Vocabulary(
    map(languages.translated, (*_TEXT_FIELDS, *_RATINGS, *_OTHER_FIELDS)),
    f"{FILLERS}, {languages.FILLERS}",
    subject="failure_mode",
)

_AFTER = """after, new, revised, residual, resulting, result, post, final, mitigated, improved, reassessment,
    target, re-rating, re-evaluation, updated, rev, res, optimization, optimisation, 조치 후, 개선 후, 대책 후,
    변경 후, 조치 결과, 개선 결과, 재평가, 효과 평가, 최적화, 잔여, nach, neu, verbesserter, Optimierung, Ergebnis,
    après, recotation, résiduel, résiduelle, nouveau, nouvelle, résultat, finale, después, nuevo, nueva, resultado,
    revisado, revisada, após, depois, novo, nova, dopo, 措施后, 措施後, 改进后, 改善后, 改善後, 措施结果, 措施結果,
    优化, 対策後, 処置後, 処置結果, 対策結果, 再評価"""
_BEFORE = """before, initial, pre, original, inherent, unmitigated, current, existing, 조치 전, 개선 전, 대책 전,
    변경 전, 초기, 최초, vor, Anfangsstand, derzeitiger, avant, initiale, antes, inicial, 措施前, 改善前, 改进前,
    対策前, 初始"""

IDENTIFIER = Phrases(_IDENTIFIER)
#: Words that mark a rating as the one after action, or before it.
AFTER = Phrases(_AFTER)
BEFORE = Phrases(_BEFORE)
#: Words that head a group of columns.
GROUPS = Phrases(
    f"""{_AFTER}, {_BEFORE}, analysis, assessment, evaluation, rating, risk, control, effect, criticité, cotation,
    Analyse, Bewertung, análisis, análise, evaluación, avaliação, level, 수준, 분석, 평가, 관리, 영향, 단계, 分析,
    评价, 评估, 評価, 控制, 影响"""
)
#: The first words of what stands below a table: legends, totals, signatures and revision lists.
FOOTERS = Phrases(
    """total, grand total, subtotal, sum, average, mean, max, RPN total, total RPN, RPN sum, RPN index, average RPN,
    note, remark, legend, key, scale, rating scale, revision history, revision, rev no, change history, prepared by,
    approved by, reviewed by, checked by, signature, approval, severity, occurrence, detection, page, page of, 합계,
    총계, 소계, 평균, RPN 합계, 비고, 주, 참고, 범례, 평가 기준, 개정 이력, 변경 이력, 작성, 작성자, 검토, 검토자,
    승인, 승인자, 결재, 심각도, 발생도, 검출도, Summe, Gesamt, Legende, erstellt, geprüft, freigegeben,
    Unterschrift, légende, rédigé par, approuvé par, leyenda, legenda, elaboró, aprobó, elaborado por, aprobado por,
    aprovado por, 合计, 合計, 总计, 备注, 備註, 備考, 注, 编制, 审核, 批准, 核准, 作成, 承認, 凡例, 改訂履歴"""
)


def recognise(content: str) -> int:
    """How many fields the start of a text names. It tells `read_workbook` which code page gives real words."""
    cells = content.translate({ord(sign): "\n" for sign in ',;\t|"'}).split("\n")
    return len({key for cell in cells[:400] if not cell.isascii() and len(cell) < 30 for key in VOCABULARY.exact(cell)})
