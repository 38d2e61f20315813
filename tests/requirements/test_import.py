import pytest

from apps.functions.models import Function
from tests.exchange.transfers import job_of, result_of, send

pytestmark = pytest.mark.usefixtures("eager_jobs")


@pytest.fixture
def load(api, project):
    return lambda content, kind="requirements", name="list.csv": result_of(
        api, send(api, project, content, name, kind=kind, accept=True)
    )


def test_importing_again_updates_by_reference(api, project, requirements, load):
    korean = "업무기술서 요구사항 목록,,,\n,,,\n"
    korean += "번호,요구사항,근거 조항,관련 기능\n1,밀봉한다,3.1,밀봉; 냉각\n2,조용하다,3.2,\n"
    load(korean.encode("cp949"))
    [(first,), _second] = requirements.read("id")
    again = "Req ID,Description,SOW clause,Function\n2,조용하다,,\n1,Seal well,,밀봉\n,,,Hold\n3,New,4,\n3,Other,4,\n"
    pk = result_of(api, send(api, project, again, "b.csv", kind="requirements"))["import"]
    reading = api.get(f"imports/{pk}/").json()["preview"]["sheets"][0]["reading"]
    assert {each["key"]: each["value"] for each in reading["figures"]} == {"added": 2, "updated": 1, "unchanged": 1}
    assert [(each["code"], each["first"][0]["cell"]) for each in reading["findings"]] == [
        ("repeated", "A6"),
        ("new_function", "D4"),
    ]
    for _ in range(2):
        load(again)
        assert requirements.read("reference", "text", "source", "names") == [
            ("1", "Seal well", "3.1", ["밀봉", "Hold"]),
            ("2", "조용하다", "3.2", []),
            ("3", "New", "4", []),
            ("3 (2)", "Other", "4", []),
        ]
    assert requirements.read("id")[0] == (first,)


@pytest.mark.parametrize(
    ("pasted", "expected"),
    [
        ("R1\tIt shall seal, always\nR2\tIt shall pump\n", [("R1", "It shall seal, always"), ("R2", "It shall pump")]),
        (
            "It shall seal, always\nIt shall pump, too",
            [("", "It shall seal, always"), ("", "It shall pump, too")],
        ),
        ("Requirements\nIt shall seal\n", [("", "It shall seal")]),
        ("No.\tRequirements\n1\tIt shall seal\n⋮\t⋮\n", [("1", "It shall seal")]),
    ],
)
def test_pasted_cells(requirements, load, pasted, expected):
    load(f"sep=\t\n{pasted}", name="pasted.tsv")
    assert requirements.read("reference", "text") == expected


def test_definitions_in_korean(definitions, load):
    content = "순번,고장 정의,구분,판단기준,시험 이벤트,고장 분류\n"
    content += "1,누수,필수 기능 고장,1방울,운용시험,안전성\n2,소음,NEFF,70 dB,,가끔\n"
    [warning] = load(content, "definitions")["warnings"]
    assert "F3" in warning
    assert definitions.read("text", "failure_class", "criteria", "test_events", "category") == [
        ("누수", "essential", "1방울", "운용시험", "S"),
        ("소음", "non_essential", "70 dB", "", ""),
    ]


@pytest.mark.parametrize(("language", "extension"), [("en", "csv"), ("ko", "xlsx")])
def test_an_export_reads_back(api, requirements, definitions, load, language, extension):
    api.credentials(HTTP_ACCEPT_LANGUAGE=language)
    made = {
        requirements: {"reference": "1.10", "text": "=1+1\n둘째 줄", "source": "3.2"},
        definitions: {
            "text": "Leak",
            "failure_class": "non_essential",
            "criteria": "-5",
            "test_events": "OT",
            "category": "M",
        },
    }
    for lists, values in made.items():
        ids = lists.add(values)
        lists.post("links/", ids=ids, create=["Seal; always", "Cool"][: 2 if lists is requirements else 1])
        before = lists.read(*values, "names")
        content = api.get(f"{lists.route[:-1]}.{extension}").getvalue()
        lists.post("delete/", ids=ids)
        load(content, lists.route.split("/")[2], f"list.{extension}")
        assert lists.read(*values, "names") == before
    assert Function.objects.count() == 2


def test_a_file_of_something_else_is_refused(api, project, requirements):
    job = job_of(api, send(api, project, "Clause,Function\n3.1,Seal\n", "a.csv", kind="requirements", accept=True))
    assert (job["state"], requirements.read("id")) == ("failed", [])
    assert "No column was found for “Requirement”" in str(job["error"])
