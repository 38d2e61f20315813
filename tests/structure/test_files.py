import pytest

from apps.projects.services import create_project

from .conftest import Trees

pytestmark = pytest.mark.usefixtures("eager_jobs")

SHAPE = "Pump .Motor ..Rotor .Seal Fan"
FILES = {
    "spaces": "Item,Qty\nPump,1\n  Motor,1\n    Rotor,1\n  Seal,2\nFan,1\nTotal,6",
    "dots, no header": "Pump\n.Motor\n..Rotor\n.Seal\nFan",
    "numbered names": "Name\n1 Pump\n1.1 Motor\n1.1.1 Rotor\n1.2 Seal\n2. Fan",
    "a column a level": "Level 1,Level 2,Level 3,Qty\nPump,,,1\n,Motor,,1\n,,Rotor,1\n,Seal,,1\nFan,,,1",
    "under one heading": "Item,,,Qty\nPump,,,1\n,Motor,,1\n,,Rotor,1\n,Seal,,1\nFan,,,1",
    "paths": "System,Subsystem,Part\nPump,Motor,Rotor\nPump,Seal,\nFan,,",
    "levels": "자재 명세서,,\n순번,레벨,품명\n1,0,Pump\n2,1,Motor\n3,2,Rotor\n4,1,Seal\n5,0,Fan",
    "ticked levels": "레벨,,,품명\n1,2,3,\n●,,,Pump\n,●,,Motor\n,,●,Rotor\n,●,,Seal\n●,,,Fan",
    "outline numbers": "No.,Description\n1,Pump\n1.1,Motor\n1.1.1,Rotor\n1.10,Seal\n2,Fan",
    "dotted levels": "Level,Part name\n.1,Pump\n..2,Motor\n...3,Rotor\n..2,Seal\n.1,Fan",
    "parents": "품번,품명,상위 품번\nR,Rotor,M\nP,Pump,\nM,Motor,P\nS,Seal,P\nF,Fan,",
}


def test_every_layout_gives_the_same_tree_once(api, team):
    for layout, content in FILES.items():
        trees = Trees(api, create_project(team["editor"], name=layout))
        warnings = trees.load(content.encode("cp949"))["warnings"]
        assert [each for each in warnings if "encoding" not in each] == [], layout  # a few syllables prove none
        assert trees.shape() == SHAPE, layout
        again = trees.load(content)
        assert (again["created"], again["updated"]) == (0, 0), layout


def test_importing_again_updates_by_part_number_or_path(trees):
    trees.load("Level,Name,P/N,Unit price\n1,Pump,P,10\n2,Bolt,B,1\n2,Seal,,2\n1,Fan,F,5\n2,Blade,L,3")
    ids = {node["id"] for node in trees.nodes()}
    trees.load("Level,Name,P/N,Unit price\n1,Pump2,P,\n2,Seal,S,$2.50\n2,Bolt,B,1\n2,Blade,L,3\n1,Fan,F,5")
    assert trees.shape() == "Pump2 .Seal .Bolt .Blade Fan"
    assert {node["id"] for node in trees.nodes()} == ids
    trees.load("Level,Name,P/N\n1,Valve,V\n2,Bolt,B")
    trees.load("P/N,Cost\nL,7")
    assert trees.shape() == "Pump2 .Seal .Bolt .Blade Fan Valve .Bolt"
    assert [node["unit_cost"] for node in trees.nodes()] == ["10", "2.5", "1", "7", "5", None, None]


def test_bad_cells_are_named_and_a_unit_is_never_guessed(trees, api):
    content = "Item,Parent,Failure rate,Qty\nA,B,5,AR\nB,A,-1 FIT,2"
    read = trees.load(content, accept=False)
    reading = api.get(read["preview"]).json()["preview"]["sheets"][0]["reading"]
    assert {each["cell"] for group in reading["findings"] for each in group["first"]} == {"B2", "C2", "C3", "D2"}
    api.post(
        f"{read['preview']}read/",
        {
            "sheets": {
                api.get(read["preview"]).json()["preview"]["sheets"][0]["sheet"]: {"answers": {"rate_unit": "fit"}}
            }
        },
    )
    api.post(f"{read['preview']}accept/", {})
    assert [(n["name"], n["failure_rate"], n["failure_rate_unit"]) for n in trees.nodes()] == [
        ("A", 5, "fit"),
        ("B", None, ""),
    ]
    trees.load('Item,MTBF (h)\nB,"5,000"')
    assert [trees.nodes()[1][key] for key in ("failure_rate", "failure_rate_unit")] == [5000, "mtbf_hours"]
    assert "20 levels" in trees.upload("Level,Item\n" + "\n".join(f"{n},N{n}" for n in range(21)))["error"]
    assert trees.shape() == "A .B"


def contents(trees):
    matrix = trees.get("matrix/")
    nodes = matrix["items"] + matrix["functions"]
    places = {node["id"]: at for at, node in enumerate(nodes)}
    marks = {(places[cell["item"]], places[cell["function"]], cell["mark"]) for cell in matrix["cells"]}
    return [{k: v for k, v in node.items() if k not in ("id", "parent", "position")} for node in nodes], marks


@pytest.mark.parametrize(("extension", "language"), [("xlsx", "ko"), ("csv", "en")])
def test_exports_come_back_the_same(trees, api, team, extension, language):
    items, functions = trees.grow("A .Bolt .Bolt ..=1+1 Total"), trees.grow("Level .Hold Run .Hold", "functions")
    trees.edit(items[1], part_number="007", quantity=3, failure_rate="3.5e-7/h", unit_cost="123456789012345678.1234")
    trees.edit(items[2], failure_rate="2 fpmh", unit_cost="0.1")
    trees.edit(items[0], name="..품목\n둘째 줄")
    trees.mark((items[2], functions[3], "essential"), (items[1], functions[0], "non_essential"))
    other, before = Trees(api, create_project(team["editor"], name="Other")), contents(trees)
    for kind in ("items", "functions", "matrix"):
        file = api.get(f"{trees.base}/{kind}/export.{extension}", headers={"Accept-Language": language}).getvalue()
        for into in (other, trees):
            assert into.load(file, kind, f"file.{extension}")["warnings"] == []
    assert contents(other) == contents(trees) == before


def test_a_matrix_as_people_draw_it(trees):
    trees.grow("Missile .Seeker")
    result = trees.load("Relationship Matrix,,,\nITEM,Control,Detection,...\nSeeker,,E,\nAntenna,○,maybe,", "matrix")
    assert (trees.shape(), trees.shape("functions")) == ("Missile .Seeker Antenna", "Control Detection")
    assert contents(trees)[1] == {(1, 4, "essential"), (2, 3, "non_essential")}
    assert ["C4" in warning for warning in result["warnings"]] == [True]
