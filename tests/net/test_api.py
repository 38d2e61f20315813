from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from apps.checks.services import findings
from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.net import services, showing
from apps.projects.services import create_project

CHAIN = {("Seizes", "Stalls"), ("Stalls", "No flow")}


@pytest.fixture
def chain(sheet):
    for pair in sorted(CHAIN):
        assert sheet.link(*pair).status_code == 200
    return sheet


def test_severity_is_carried_and_applied_as_an_ordinary_edit(api, chain):
    seizes = next(mode for mode in chain.net()["modes"] if mode["text"] == "Seizes")
    assert seizes["carried"] == {"severity": 8, "path": [chain.ids["Stalls"], chain.ids["No flow"]]}
    assert [each.message for each in findings(chain.worksheet)] == [
        "“Stalls” has S 6, but leads to “No flow”, which has S 8.",
        "“Seizes” has S 4, but leads to “No flow”, which has S 8.",
    ]
    assert api.post(f"{chain.path}/edits/", {"edits": [seizes["fix"]]}).status_code == 200
    assert [row["severity"] for row in api.rows(chain.worksheet)] == [8, 6, 8, 3, 2]
    assert [each.failure_mode for each in findings(chain.worksheet)] == ["Stalls"]


def test_links_cross_worksheets_but_severity_does_not_cross_scales(chain, make_sheet):
    for name, more, carried in (("Same", {}, 8), ("Short", {"scale": 5}, None), ("FMECA", {"kind": "fmeca"}, None)):
        other = make_sheet([("Ball", "Bearing", f"Pits {name}", "Noise", 2)], name, **more)
        other.ids |= chain.ids
        other.link(f"Pits {name}", "Seizes")
        assert other.links().keys() == CHAIN | {(f"Pits {name}", "Seizes")}
        assert other.links()[f"Pits {name}", "Seizes"]["carries"] == bool(carried)
        assert [each.fix["value"] for each in findings(other.worksheet)] == [carried] * bool(carried)


def test_what_is_refused(api, team, chain, monkeypatch):
    chain.link("Chafes", "Seizes")
    path = "Pump: No flow → Cable: Chafes → Bearing: Seizes → Motor: Stalls → Pump: No flow"
    assert chain.link("No flow", "Chafes").json() == {"upper": [f"This link would make a cycle: {path}."]}
    assert chain.link("Chafes", "Chafes").status_code == 400
    assert chain.link("Chafes", "Seizes").json()["change"] is None
    chain.unlink("Stalls", "No flow")
    assert "“Bearing” is a part of “Pump”" in chain.link("No flow", "Seizes").json()["upper"][0]
    elsewhere = create_project(team["editor"], name="Other")
    [foreign] = load_worksheets(team["editor"], elsewhere, [WorksheetDraft("Other", [RowDraft(failure_mode="Rusts")])])
    chain.ids["Rusts"] = str(foreign.modes.get().pk)
    assert list(chain.link("Rusts", "Stalls").json()) == ["lower"]
    assert api.get(f"{chain.path}/net/modes/{chain.ids['Rusts']}/").status_code == 404
    link = chain.links()["Chafes", "Seizes"]["id"]
    assert api.delete(f"worksheets/{foreign.pk}/net/links/{link}/").status_code == 409
    monkeypatch.setattr(services, "MAX_LINKS", 2)
    assert "at most 2 links" in chain.link("Breaks", "Stalls").json()["upper"][0]


def test_roles(api_as, client_as, chain, project):
    sent, roles = {"lower": chain.ids["Chafes"], "upper": chain.ids["Stalls"]}, ("outsider", "reviewer", "editor")
    assert [api_as(each).post(f"{chain.path}/net/links/", sent).status_code for each in roles] == [404, 403, 200]
    link = f"{chain.path}/net/links/{chain.links()['Chafes', 'Stalls']['id']}/"
    assert [api_as(each).delete(link).status_code for each in roles] == [404, 403, 200]
    reads = [f"/api/v1/{chain.path}/net/{end}" for end in ("", "offers/", "export.csv", f"modes/{sent['upper']}/")]
    outsider, viewer = client_as("outsider"), client_as("viewer")
    for path in (*reads, f"/api/v1/projects/{project.pk}/net/links/", f"/{chain.path}/net/"):
        assert (outsider.get(path).status_code, viewer.get(path).status_code) == (404, 200)


def test_links_sleep_while_their_mode_is_deleted_and_no_undo_closes_a_cycle(sheet):
    sheet.link("Chafes", "Stalls"), sheet.link("Stalls", "Breaks")
    deletion = sheet.delete("Stalls")
    assert sheet.links() == {}
    shortcut = sheet.link("Breaks", "Chafes")
    refused = sheet.undo(deletion)
    assert refused.status_code == 409
    assert "Cable: Chafes → Motor: Stalls → Cable: Breaks → Cable: Chafes" in refused.json()["detail"]
    unlinking = sheet.undo(shortcut)
    assert sheet.undo(deletion).status_code == 200
    assert sheet.undo(unlinking).status_code == 409
    assert sheet.links().keys() == {("Chafes", "Stalls"), ("Stalls", "Breaks")}


def test_a_joined_mode_hands_on_its_links_and_undo_takes_them_back(api, sheet):
    before = {("Chafes", "Stalls"), ("Chafes", "Breaks"), ("Seizes", "Chafes"), ("Breaks", "No flow")}
    for pair in sorted(before):
        sheet.link(*pair)
    joining = api.edit(sheet.worksheet, (sheet.rows["Chafes"], "failure_mode", "Breaks"))
    assert sheet.links().keys() == {("Breaks", "Stalls"), ("Seizes", "Breaks"), ("Breaks", "No flow")}
    sheet.unlink("Breaks", "Stalls")
    undone = sheet.undo(joining)
    assert sheet.links().keys() == before
    sheet.undo(undone)
    assert sheet.links().keys() == {("Seizes", "Breaks"), ("Breaks", "No flow")}


def test_a_join_leaves_out_a_link_that_would_close_a_cycle_and_a_split_keeps_links(api, sheet):
    sheet.link("Breaks", "Stalls"), sheet.link("Stalls", "Chafes")
    api.edit(sheet.worksheet, (sheet.rows["Chafes"], "failure_mode", "Breaks"))
    assert sheet.links().keys() == {("Breaks", "Stalls")}
    assert api.edit(sheet.worksheet, (sheet.rows["Breaks"], "failure_mode", "Melts"), shared=False).status_code == 200
    assert sheet.links().keys() == {("Breaks", "Stalls")}


def test_of_two_people_who_close_a_cycle_at_once_one_is_refused(transactional_db, sheet, team):
    start = Barrier(2)

    def link(pair):
        start.wait()
        try:
            return bool(services.link_modes(team["editor"], sheet.worksheet, [pair]).change)
        except ValidationError:
            return False
        finally:
            connection.close()

    pair = (sheet.ids["Chafes"], sheet.ids["Breaks"])
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(link, [pair, pair[::-1]])) == [False, True]
    assert len(sheet.links()) == 1


def test_likely_modes_are_offered_first(api, sheet):
    def offered(query):
        return [(each["text"], each["named"]) for each in api.get(f"{sheet.path}/net/offers/?{query}").json()]

    above = offered(f"mode={sheet.ids['Stalls']}")
    assert (above[0], above[-1]) == (("No flow", True), ("Seizes", False))
    assert offered(f"mode={sheet.ids['Stalls']}&side=lower")[0] == ("Seizes", False)
    assert offered("q=cable+BRE") == [("Breaks", False)]


def test_a_large_net_is_drawn_around_one_mode(chain, monkeypatch):
    chain.link("Chafes", "No flow")
    focus = f"?mode={chain.ids['Seizes']}"
    assert [mode["text"] for mode in chain.net(focus)["modes"]] == ["No flow", "Stalls", "Seizes"]
    monkeypatch.setattr(showing, "MOST_MODES", 2)
    assert (chain.net()["modes"], chain.net()["omitted"]) == ([], 4)
    assert ([mode["text"] for mode in chain.net(focus)["modes"]], chain.net(focus)["omitted"]) == (
        ["Stalls", "Seizes"],
        1,
    )


def test_links_go_out_to_a_spreadsheet_and_come_back(api, project, eager_jobs, chain):
    def upload(name, content):
        sent = {"file": SimpleUploadedFile(name, content), "kind": "failure_net", "target": chain.worksheet.pk}
        answer = api.post(f"projects/{project.pk}/imports/", sent | {"accept": True}, format="multipart").json()
        return api.get(f"jobs/{answer['job']}/").json()

    for extension, language in (("xlsx", "ko"), ("csv", "en")):
        exported = api.get(f"{chain.path}/net/export.{extension}", headers={"Accept-Language": language}).getvalue()
        chain.unlink("Seizes", "Stalls")
        assert len(upload(f"net.{extension}", exported)["result"]["mode_links"]) == 1
        assert chain.links().keys() == CHAIN
    for line, error in (("Breaks,Rusts", "B3: The project has no failure mode “Rusts”"), ("Stalls,Chafes", "cycle")):
        assert error in upload("net.csv", f"Cause,Effect\n chafes ,Stalls\n{line}\n".encode())["error"]
        assert chain.links().keys() == CHAIN
