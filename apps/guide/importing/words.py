"""What people call the columns and the values of these tables, in English and Korean."""

from apps.tables.labels import FieldSpec, Kind, Vocabulary

_REFERENCE = (
    "reference, ref, ref no, id, identifier, req id, req no, requirement id, requirement no, requirement number, "
    "definition id, fd no, 식별번호, 식별자, 관리번호, 요구사항 번호, 요구사항 id, 요구조건 번호, 고장정의 번호"
)
_NUMBER = "no, number, code, 번호, 순번, 연번, 코드"
_FUNCTION = (
    "function, linked function, related function, allocated function, 기능, 기능명, 관련 기능, 연결 기능, 할당 기능"
)

REQUIREMENTS = Vocabulary(
    [
        FieldSpec("reference", Kind.ANY, _REFERENCE, weak=_NUMBER, rank=2),
        FieldSpec(
            "text",
            Kind.TEXT,
            "requirement, shall statement, 요구사항, 요구조건, 요구도, 요건",
            preferred="requirement text, requirement description, requirement statement, 요구사항 내용, 요구 내용",
            weak="text, description, statement, 내용, 설명, 상세 내용",
            unless="id, no, number, type, source, 번호, 유형, 구분, 출처",
        ),
        FieldSpec(
            "source",
            Kind.ANY,
            "source, source clause, clause, sow, sow clause, sow reference, sow ref, section, paragraph, "
            "출처, 출처 조항, 근거, 근거 조항, 조항, 업무기술서",
            rank=3,
        ),
        FieldSpec("functions", Kind.TEXT, _FUNCTION, unless="requirement, 요구사항"),
    ],
    fillers="system, 시스템, 체계",
    subject="text",
)

DEFINITIONS = Vocabulary(
    [
        FieldSpec("reference", Kind.ANY, _REFERENCE, weak=_NUMBER, rank=2),
        FieldSpec(
            "text",
            Kind.TEXT,
            "failure definition, definition, 고장정의",
            weak="failure, failure event, description, text, 정의, 내용, 고장, 고장 내용, 고장 사건",
            unless="id, no, number, 번호",
        ),
        FieldSpec(
            "failure_class",
            Kind.ANY,
            "failure class, essential, essentiality, eff/neff, 필수 구분, 필수 여부, 필수/비필수, 고장 구분",
            weak="class, classification, type, 구분",
            rank=2,
        ),
        FieldSpec("criteria", Kind.ANY, "scoring criteria, criteria, criterion, 판단기준, 판정기준", rank=1),
        FieldSpec("test_events", Kind.ANY, "test event, 시험 이벤트, 시험 항목", weak="test, event, 시험, 이벤트"),
        FieldSpec("category", Kind.ANY, "failure category, category, 고장 분류", weak="분류"),
        FieldSpec("function", Kind.TEXT, _FUNCTION, unless="essential, 필수"),
    ],
    subject="text",
)

VERIFICATION = Vocabulary(
    [
        FieldSpec("test", Kind.TEXT, "test name, test description, 시험명, 시험 항목", weak="test, 시험"),
        FieldSpec("acceptance", Kind.ANY, "acceptance criteria, pass criteria, 합격 기준, 판정 기준, 수락 기준"),
        FieldSpec("sample_size", Kind.ANY, "sample size, sample, 시료 수, 시료 크기, 샘플 크기, 표본 크기, 샘플 수"),
        FieldSpec("owner", Kind.ANY, "responsible, responsibility, owner, who, 담당, 담당자"),
        FieldSpec("planned_date", Kind.ANY, "planned date, planned, scheduled, 계획일, 예정일"),
        FieldSpec("actual_date", Kind.ANY, "actual date, date completed, 실시일, 완료일"),
        FieldSpec("result", Kind.ANY, "test result, result, pass/fail, 시험 결과, 결과"),
        FieldSpec("report", Kind.ANY, "report reference, report, report no, 보고서 번호, 성적서 번호, 보고서"),
    ],
    subject="test",
)

#: In lower case, as letters and digits alone, and without a final "failure".
VALUES = {
    "failure_class": {
        "essential": "essential,essentialfunction,e,eff,y,yes,필수,필수기능",
        "non_essential": "nonessential,nonessentialfunction,n,ne,neff,no,비필수,비필수기능",
    },
    "category": {
        "S": "s,safety,안전,안전성",
        "R": "r,reliability,신뢰성",
        "M": "m,maintainability,정비성",
        "O": "o,other,others,otherevents,기타",
    },
    "result": {
        "passed": "passed,pass,p,ok,합격,적합,통과",
        "failed": "failed,fail,f,ng,nok,불합격,부적합,실패",
        "in_progress": "inprogress,running,ongoing,진행중,시험중",
        "not_needed": "notneeded,notapplicable,na,불필요,해당없음",
    },
}
