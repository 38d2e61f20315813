import random

from apps.functions.models import Item
from apps.requirements.models import Allocation, Requirement


def test_steps_and_moves(trees):
    a, b, c, d = trees.grow("A B C D")
    for ids, how, shape in [
        ([b, c], {"step": "indent"}, "A .B .C D"),
        ([c], {"step": "up"}, "A .C .B D"),
        ([c], {"step": "outdent"}, "A .B C D"),
        ([a, b], {"step": "down"}, "C A .B D"),
        ([c], {"step": "indent"}, "C A .B D"),
        ([d], {"before": b}, "C A .D .B"),
        ([a], {"parent": c}, "C .A ..D ..B"),
    ]:
        trees.post("items/move", ids=ids, **how)
        assert trees.shape() == shape
    assert "under itself" in trees.post("items/move", 400, ids=[c], parent=b)["parent"][0]


def test_random_moves_agree_with_a_list_and_undo_to_the_start(trees, project):
    """These items have no positions, like those that a worksheet makes."""
    order = sorted(str(Item.objects.create(project=project, name=name).pk) for name in "ABCDEFG")
    start, chance, changes = list(order), random.Random(5), []
    for _ in range(25):
        moved, anchor = chance.sample(order, 2)
        way = chance.choice(["before", "after"])
        order.remove(moved)
        order.insert(order.index(anchor) + (way == "after"), moved)
        changes.append(trees.post("items/move", ids=[moved], **{way: anchor})["change"])
        assert [node["id"] for node in trees.nodes()] == order
    for change in filter(None, reversed(changes)):
        trees.post("structure/undo", change=change["number"])
    assert [node["id"] for node in trees.nodes()] == start


def test_depth_is_limited_and_undo_makes_no_cycle(trees):
    *_, deepest = trees.grow(" ".join("." * depth + "N" for depth in range(20)))
    assert "20 levels" in trees.post("items", 400, records=[{"name": "X", "parent": deepest}])["parent"][0]
    a, b = trees.grow("A .B")
    out = trees.post("items/move", ids=[b], step="outdent")
    trees.post("items/move", ids=[a], parent=b)
    trees.post("structure/undo", 409, change=out["revision"])


def test_part_data_is_checked_at_its_cell(trees):
    [pk] = trees.grow("Pump")
    assert "needs its unit" in trees.edit(pk, 400, name="X", failure_rate=3)["edits"]["1"]["value"][0]
    assert "negative" in trees.edit(pk, 400, failure_rate="-3 FIT")["edits"]["0"]["value"][0]
    for bad in ({"name": " "}, {"quantity": 1.5}, {"unit_cost": "0.00001"}, {"failure_rate": "0 MTBF"}, {"parent": pk}):
        trees.edit(pk, 400, **bad)
    trees.edit(pk, failure_rate="12 FIT", quantity="4 EA", unit_cost="₩123,456,789,012,345,678.1234")
    trees.edit(pk, 400, failure_rate_unit="")
    assert set(trees.edit(pk, 400, failure_rate=-1, failure_rate_unit="per_hour")["edits"]) == {"0", "1"}
    [item] = trees.nodes()
    found = [item[key] for key in ("name", "quantity", "failure_rate", "failure_rate_unit", "unit_cost")]
    assert found == ["Pump", 4, 12, "fit", "123456789012345678.1234"]


def test_a_stale_edit_or_mark_is_refused(trees):
    [pk], [function] = trees.grow("Pump"), trees.grow("Move", "functions")
    edits = [{"id": pk, "field": "quantity", "value": 2, "expected": 1}]
    refused = trees.post("items/edits", 409, edits=[*edits, {"id": pk, "field": "name", "value": "B", "expected": "A"}])
    assert [(each["field"], each["current"]) for each in refused["conflicts"]] == [("name", "Pump")]
    assert trees.nodes()[0]["quantity"] == 1
    trees.mark((pk, function, "essential"))
    trees.post("matrix/marks", 409, cells=[{"item": pk, "function": function, "mark": "non_essential", "expected": ""}])


def test_what_is_used_is_not_deleted(trees, api, worksheet):
    used = api.rows(worksheet)[0]["item_id"]
    top, spare = trees.grow("Top Spare")
    trees.post("items/move", ids=[used], parent=top)
    refused = trees.post("items/delete", 409, ids=[top])
    assert worksheet.name in refused["detail"]
    assert refused["conflicts"][0]["url"] == f"/worksheets/{worksheet.pk}/"
    trees.mark((spare, trees.grow("F", "functions")[0], "essential"))
    before = trees.get("matrix/")
    deleted = trees.post("items/delete", ids=[spare])
    assert "Spare" not in trees.shape()
    trees.post("structure/undo", change=deleted["revision"])
    assert trees.get("matrix/")["items"] == before["items"]
    assert [cell["item"] for cell in trees.get("matrix/")["cells"] if cell["mark"]] == [spare]


def test_merging_hands_over_modes_marks_parts_and_values(trees, api, worksheet):
    row = api.rows(worksheet)[0]
    kept, part = trees.grow("Kept Part")
    trees.post("items/move", ids=[part], parent=row["item_id"])
    trees.edit(row["item_id"], part_number="P-1")
    trees.mark((row["item_id"], row["function_id"], "essential"), (kept, row["function_id"], "non_essential"))
    merged = trees.post("items/merge", ids=[row["item_id"]], into=kept)
    assert trees.shape().endswith("Kept .Part")
    assert (api.rows(worksheet)[0]["item"], trees.nodes()[-2]["part_number"]) == ("Kept", "P-1")
    assert [(c["mark"], c["modes"]) for c in trees.get("matrix/")["cells"] if c["item"] == kept] == [("essential", 1)]
    assert api.get(f"worksheets/{worksheet.pk}/history/?row={row['id']}").status_code == 200
    trees.post("items/merge", 400, ids=[kept], into=part)
    trees.post("structure/undo", change=merged["revision"])
    assert api.rows(worksheet)[0] == row


def test_requirements_hold_on_to_their_functions(trees, project):
    a, b = trees.grow("A B", "functions")
    requirement = Requirement.objects.create(project=project, text="Fly far", position="a0")
    for function in (a, b):
        Allocation.objects.create(project=project, requirement=requirement, function_id=function)
    assert trees.post("functions/delete", 409, ids=[a])["conflicts"][0]["id"] == str(requirement.pk)
    trees.post("functions/merge", ids=[a], into=b)
    assert [str(each.function_id) for each in Allocation.objects.all()] == [b]


def test_roles(trees, api_as, client_as):
    verbs = [
        f"{tree}/{verb}" for tree in ("items", "functions") for verb in ("", "edits/", "move/", "delete/", "merge/")
    ]
    verbs += [
        "matrix/marks/",
        "structure/undo/",
        *(f"mode-drafts/{verb}/" for verb in ("accept", "dismiss", "restore")),
    ]
    for role, status in (("reviewer", 403), ("outsider", 404)):
        assert {api_as(role).post(f"{trees.base}/{verb}", {}).status_code for verb in verbs} == {status}
    pages = ("items/", "functions/", "matrix/", "mode-drafts/")
    for role, status in (("viewer", 200), ("outsider", 404)):
        assert {api_as(role).get(f"{trees.base}/{path}").status_code for path in (*pages, "items/export.csv")} == {
            status
        }
        assert {client_as(role).get(f"/{trees.base}/{path}").status_code for path in pages} == {status}
