"""A kind's own columns take the same paths as any cell."""

import pytest
from django.core.exceptions import ValidationError

from apps.failures.fields import EXTRAS, FIELDS, clean
from apps.failures.frozen import freeze, pack, unpack
from apps.revisions.comparing import compare_worksheets
from apps.revisions.wording import Wording

READINGS = [
    *(("alpha", typed, 0.3) for typed in (0.3, "0.3", ".3", "0,3", "30 %", "３０％", "3e-1")),
    *(("alpha", "", None), ("beta", 0, 0), ("operating_time", "1,500", 1500), ("operating_time", "1,5", 1.5)),
    *(("severity_class", typed, "II") for typed in ("ii", "2", "Ⅱ", "Critical", "치명적")),
    *(("element_type", typed, "machine") for typed in ("Machine", "설비")),
]
REFUSED = [
    *(("alpha", typed) for typed in ("1.01", "-0.1", "nan", "x")),
    ("failure_rate", "1e99"),
    ("failure_rate", "5%"),
]


def test_what_a_cell_takes():
    for key, typed, value in READINGS:
        assert clean(FIELDS[key], typed, 10) == value, typed
    for key, typed in (*REFUSED, ("alpha", True), ("severity_class", "V"), ("cm", 1)):
        with pytest.raises(ValidationError):
            clean(FIELDS[key], typed, 10)


def test_an_edit_reaches_the_modes_rows_history_and_undo(api, fmeca):
    first = api.rows(fmeca)[0]
    change = api.edit(fmeca, (first, "beta", 0)).json()["revision"]
    assert [row["cm"] for row in api.rows(fmeca)[:3]] == [0, 0, 0.72]
    assert api.edit(fmeca, (first, "beta", 1)).json()["conflicts"][0]["current"] == 0
    history = api.get(f"worksheets/{fmeca.pk}/history/?row={first['id']}&field=beta").json()
    [cell] = history["results"][0]["rows"][0]["cells"]
    assert (cell["old"], cell["new"]) == (0.5, 0)
    api.post(f"worksheets/{fmeca.pk}/undo/", {"change": change})
    assert api.rows(fmeca)[0] == first
    assert api.edit(fmeca, (api.rows(fmeca)[4] | {"beta": 1}, "beta", 0.5)).status_code == 200


def test_changing_the_kind_loses_nothing(api, fmeca):
    before = api.rows(fmeca)
    api.patch(f"worksheets/{fmeca.pk}/", {"kind": "design"})
    [row, *_rest] = api.rows(fmeca)
    assert EXTRAS.keys().isdisjoint(row)
    assert api.edit(fmeca, (row, "alpha", 0.1)).status_code == 400
    api.patch(f"worksheets/{fmeca.pk}/", {"kind": "fmeca"})
    assert api.rows(fmeca) == before


def test_settings_are_checked(api, api_as, client_as, project, fmeca):
    for key, value in (("kind", "other"), ("mission_time", 0), ("design_life", -1), ("mission_time", "NaN")):
        assert list(api.patch(f"worksheets/{fmeca.pk}/", {key: value}).json()) == [key]
    assert api_as("viewer").patch(f"worksheets/{fmeca.pk}/", {"kind": "design"}).status_code == 403
    client_as("editor").post(f"/projects/{project.pk}/worksheets/", {"name": "New", "kind": "process"})
    assert project.worksheets.get(name="New").kind == "process"


def test_a_frozen_fmeca_keeps_its_figures_and_compares(api, fmeca):
    old = unpack(*pack(freeze(fmeca)))
    assert (old.kind, old.mission_time, old.rows[0]["cm"]) == ("fmeca", 1, 1.08)
    api.patch(f"worksheets/{fmeca.pk}/", {"mission_time": 2})
    fmeca.refresh_from_db()
    wording = Wording(compare_worksheets(old, freeze(fmeca)))
    assert [(each.label, each.old, each.new) for each in wording.other_lines()] == [("Mission time (hours)", "1", "2")]
    assert [(each.old, each.new) for each in wording.row_lines(wording.comparison.rows[0])] == [
        ("1", "2"),
        ("1.08", "2.16"),
    ]
