"""The minutes and the briefing pack."""

import io
from datetime import date
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from apps.csp.services import stages
from apps.demo.services import build_demo
from apps.meetings import services
from apps.meetings.documents.briefing import briefing
from apps.meetings.documents.minutes import minutes
from apps.meetings.record import read_meeting
from apps.projects.models import Project
from tests.reports.pdf.reading import assert_framed, pages_of
from tests.reports.test_docx import grids, read, text_of


@pytest.fixture
def held(team, meeting, topic_of):
    """The stage is approved by two to one, the revision is left undecided, and the meeting is closed."""
    editor, reviewer = team["editor"], team["reviewer"]
    topic, version = topic_of("stage")
    services.cast_vote(reviewer, topic, "for", version)
    services.cast_vote(editor, topic, "for", version)
    services.cast_vote(editor, topic, "against", version, attendee=meeting.attendees.get(name="Guest"))
    services.record_decision(reviewer, topic, "approve", version, "Buy <b>now</b> & =SUM(A1)")
    services.add_action_item(editor, meeting, "Order the pumps", topic=topic, owner="Guest", due_date=date(2099, 1, 2))
    return services.close(editor, meeting)


def blocks_of(report):
    found = {each.key: each for each in report.blocks}
    assert len(found) == len(report.blocks)
    return found


def export(api, meeting, **asked):
    job = api.get(f"jobs/{api.post(f'meetings/{meeting.pk}/document/exports/', asked).json()['job']}/").json()
    assert job["state"] == "done", job
    return job["result"]["name"], api.get(job["result"]["url"]).getvalue()


def test_minutes_tell_decisions_votes_and_items_and_outlast_later_edits(team, held, api, worksheet, topic_of):
    report = minutes(read_meeting(held))
    blocks = blocks_of(report)
    revision, stage = blocks["decisions"].rows
    assert revision[2:] == ["Not decided", None, None, None, ""]
    assert stage[2:] == ["Approved", 2, 1, 0, "Buy <b>now</b> & =SUM(A1)"]
    assert blocks["action-items"].rows == [[3, "Order the pumps", "Guest", date(2099, 1, 2), "Open"]]
    assert ["Supplier", "Guest", "Against", "Show of hands"] in blocks["topic-3-votes"].rows
    assert topic_of("stage")[1] in blocks["topic-3-decision"].text and held.digest in blocks["seal"].text
    assert 2_550_000 in blocks["topic-3-bought"].totals
    assert [each.role for each in report.approvals] == [
        f"{each} (signature)" for each in ("Army", "Programme office", "Supplier")
    ]

    routes = [f"meetings/{held.pk}/document/?document={name}" for name in ("minutes", "briefing")]
    before = [api.get(route).json() for route in routes]
    assert api.edit(worksheet, (api.rows(worksheet)[0], "severity", 2)).status_code == 200
    services.update_action_item(team["editor"], held.action_items.get(), status="done")
    assert [api.get(route).json() for route in routes] == before


def test_an_open_meeting_gives_a_draft_that_shows_which_votes_have_lapsed(team, meeting, stage, topic_of):
    topic, version = topic_of("stage")
    services.cast_vote(team["reviewer"], topic, "for", version)
    stages.send_back(team["reviewer"], stage, "Too few")
    stages.set_list(team["editor"], stage.plan, "first", {stage.plan.candidates.get(name="Pump").pk: 3})
    record = read_meeting(meeting)
    report, pack = minutes(record), blocks_of(briefing(record))
    assert (report.subtitle, report.approvals, report.blocks[0].key) == ("Draft minutes", (), "draft")
    assert blocks_of(report)["topic-3-votes"].rows[0][-1] == "Not counted: cast on another version"
    assert [row[2] for row in pack["agenda"].rows] == ["For information", "For decision", "For decision"]
    assert 3_600_000 in pack["topic-3-bought"].totals and "topic-3-votes" not in pack


def test_files_speak_the_chosen_language_and_carry_a_later_marking(eager_jobs, held, api_as):
    Project.objects.filter(pk=held.project_id).update(marking="대외비")
    name, content = export(api_as("viewer"), held, language="ko")
    assert name == "1st ILS-MT - 회의록 2026-03-05.pdf"
    pages, box = pages_of(content), PdfReader(io.BytesIO(content)).pages[0].mediabox
    assert_framed(pages, "대외비")
    assert box.width < box.height and "의결 사항" in pages[0] and "2,550,000" in " ".join(pages)

    name, content = export(api_as("viewer"), held, document="briefing", format="docx")
    assert name == "1st ILS-MT - Briefing pack 2026-03-05.docx"
    assert "2,550,000" in text_of(content) and "=SUM(A1)" not in text_of(content)

    route = f"meetings/{held.pk}/document/"
    assert api_as("outsider").get(route).status_code == api_as("outsider").post(f"{route}exports/").status_code == 404
    refused = api_as("viewer").post(f"{route}exports/", {"document": [], "format": "hwp", "language": "fr"})
    assert (refused.status_code, set(refused.json())) == (400, {"document", "format", "language"})


def test_the_menu_downloads_korean_minutes_from_an_english_page(held, open_page):
    page = open_page("viewer", held.get_absolute_url())
    menu = page.locator("[data-documents]")
    menu.locator("summary").click()
    menu.get_by_label("Language").select_option("ko")
    with page.expect_download() as download:
        menu.get_by_role("button", name="Minutes · Word").click()
    document = read(Path(download.value.path()).read_bytes())
    assert ["Supplier", "Guest", "반대", "거수"] in [row for grid in grids(document) for row in grid]
    expect(page.locator(".export-progress")).to_be_hidden()


def test_the_demo_has_closed_minutes_and_a_next_meeting_that_can_decide(team):
    user = team["outsider"]
    coming, past = build_demo(user).meetings.all()
    outcomes = [row[2] for row in blocks_of(minutes(read_meeting(past)))["decisions"].rows]
    assert outcomes == ["Approved", "Deferred", "To be amended"]
    agenda = {each["kind"]: each for each in read_meeting(coming)["agenda"]}
    assert (agenda["action_items"]["subject"]["count"], agenda["action_items"]["subject"]["open"]) == (2, 1)
    for topic in (agenda["revision"], agenda["stage"]):
        assert services.record_decision(
            user, coming.topics.get(pk=topic["id"]), "approve", topic["version"]
        ).took_effect
