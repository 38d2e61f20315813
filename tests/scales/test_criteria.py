import pytest

from apps.failures.frozen import freeze, pack, unpack
from apps.failures.models import Worksheet
from apps.scales.criteria import own_cells

from .helpers import content, imported

NAME, LIMIT = "severity.10.name.en", "occurrence.5.limit"


@pytest.fixture
def path(project):
    return f"projects/{project.pk}/scales/10/"


def test_criteria_are_edited_frozen_and_restored(api, path, worksheet):
    assert api.patch(path, {"cells": {NAME: " Fatal ", LIMIT: 3}}).status_code == 200
    criteria = api.get(path).json()["criteria"]
    assert criteria["severity"][9]["name"] == "Fatal"
    assert criteria["occurrence"][4]["text"] == "Up to 3 failures in 1,000 over the design life."
    frozen = pack(freeze(Worksheet.objects.get(pk=worksheet.pk)))
    api.delete(path)
    assert api.get(path).json()["cells"][NAME] == "Hazardous, without warning"
    assert unpack(*frozen).criteria["en"]["severity"][9]["name"] == "Fatal"


def test_a_short_scale_shows_the_only_language_that_it_has(api, project):
    path = f"projects/{project.pk}/scales/4/"
    api.patch(path, {"cells": {"detection.4.name.ko": "검출 불가"}})
    criteria = api.get(path).json()["criteria"]
    assert ([each["name"] for each in criteria["detection"]], criteria["severity"]) == (["", "", "", "검출 불가"], [])


def test_bad_cells_and_roles_are_refused_whole(api, api_as, project, path):
    bad = [
        {LIMIT: 13},
        {LIMIT: "many"},
        {LIMIT: 0},
        {LIMIT: True},
        {"occurrence.10.limit": 500},
        {NAME: "a\0"},
        {NAME: [1]},
    ]
    for cells in bad:
        answer = api.patch(path, {"cells": {"detection.1.name.en": "Sure", **cells}})
        assert (answer.status_code, list(answer.json())) == (400, ["cells"]), cells
    for role, status in (("reviewer", 403), ("outsider", 404)):
        assert api_as(role).patch(path, {"cells": {NAME: "x"}}).status_code == status
        assert api_as(role).delete(path).status_code == status
    assert own_cells(project.pk, 10) == {}
    assert api.get(f"projects/{project.pk}/scales/11/").status_code == 404


def test_the_page_merges_other_cells_and_keeps_what_a_conflict_refused(api, client_as, project, path):
    client, built_in = client_as("editor"), "Hazardous, without warning"
    api.patch(path, {"cells": {NAME: "Theirs"}})
    page = f"/projects/{project.pk}/scales/"
    stale = {NAME: built_in, f"shown:{NAME}": built_in, LIMIT: "3,5", f"shown:{LIMIT}": "2.7"}
    assert client.post(page, stale).status_code == 302
    assert own_cells(project.pk, 10) == {NAME: "Theirs", LIMIT: 3.5}
    shown = client.post(page, {NAME: "Mine", f"shown:{NAME}": built_in}).text
    assert ">Mine</textarea>" in shown
    assert "Saved meanwhile: Theirs" in shown
    assert "Hazardous, without warning</textarea>" not in client.get(page + "?scale=5").text
    assert "Theirs</textarea>" in client.get(page + "?scale=5&start=1").text


def test_criteria_come_back_from_a_file(api, project, path, eager_jobs):
    cells = {NAME: "=1+1", "detection.3.text.ko": "첫 줄\n둘째 줄", LIMIT: 3.0}
    api.patch(path, {"cells": cells})
    for extension, language in (("xlsx", "en"), ("csv", "ko")):
        data = content(api.get(f"{path}export.{extension}", HTTP_ACCEPT_LANGUAGE=language))
        api.delete(path)
        assert imported(api, project, f"scale.{extension}", data, "scale")["state"] == "done"
        assert own_cells(project.pk, 10) == cells
    job = imported(api, project, "bad.csv", b"Scale,Rank,Name\nS,1,Nil\n,two,Some\n", "scale")
    assert "B3: “two” is not a whole number" in job["error"]


def test_blind_rating_shows_the_projects_words(api, client_as, path, worksheet):
    api.patch(path, {"cells": {NAME: "Fatal to the crew"}})
    opened = api.post(
        f"worksheets/{worksheet.pk}/rounds/", {"rating": "severity", "rows": [api.rows(worksheet)[0]["id"]]}
    )
    assert "Fatal to the crew" in client_as("reviewer").get(f"/rounds/{opened.json()['round']['id']}/").text
