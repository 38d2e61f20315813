"""A meeting on the demo project, from its preparation to its minutes, in two browsers."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from apps.csp.models import Stage, StageState
from apps.csp.services.plans import update_plan
from apps.demo.services import build_demo
from apps.meetings import services
from apps.meetings.record import read_meeting
from apps.projects.ledger import current_revision
from apps.projects.services import add_member
from tests.reports.pdf.reading import pages_of
from tests.reports.test_docx import text_of

pytestmark = pytest.mark.browser

POINTS = [f"Point {number}" for number in range(1, 41)]
#: Turns through the slides, and tells of each page whether it spills over or had to shrink.
WALK = """() => {
  const seen = [], text = (selector) => document.querySelector(selector).textContent;
  while (seen.at(-1)?.number !== text("#number")) {
    const room = document.querySelector(".slide-room");
    const spills = room.scrollHeight > room.clientHeight || room.scrollWidth > room.clientWidth;
    const lines = [...room.querySelectorAll(".slide-line:not([hidden])")].map((line) => line.textContent);
    seen.push({ number: text("#number"), title: text("h1"), fits: !spills && !room.firstChild.style.zoom, lines });
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "PageDown", bubbles: true }));
  }
  return seen;
}"""


def go_to(page, title):
    page.keyboard.press("g")
    page.get_by_role("dialog").get_by_role("button", name=title).click()
    expect(page.locator("h1")).to_contain_text(title)


def download(page, name):
    menu = page.locator("[data-documents]")
    menu.locator("summary").click()
    with page.expect_download(timeout=60_000) as started:
        menu.get_by_role("button", name=name).click()
    return Path(started.value.path()).read_bytes()


def test_a_meeting_is_prepared_held_closed_and_exported_and_a_later_edit_leaves_it_alone(team, open_page, api_as):
    owner, project = team["owner"], build_demo(team["owner"])
    add_member(owner, project, "reviewer", "reviewer")
    stage = Stage.objects.get(plan__project=project, state=StageState.PROPOSED)

    chair = open_page("owner", f"/projects/{project.pk}/meetings/", viewport={"width": 1920, "height": 1080})
    chair.get_by_role("button", name="Prepare a meeting").click()
    chair.get_by_label("Name").fill("Spares review")
    chair.get_by_role("button", name="Draft the agenda").click()
    chair.wait_for_url(re.compile(r"/meetings/[\w-]+/$"))
    meeting = project.meetings.get(name="Spares review")
    services.add_attendee(owner, meeting, team["reviewer"], organisation="Army")
    services.add_topic(owner, meeting, title="A long list", notes="\n".join(POINTS))
    chair.get_by_role("link", name="Present").click()
    expect(chair.locator(".slide-head h1")).to_have_text("Spares review")
    chair.evaluate("document.fonts.ready.then(() => null)")
    pages = chair.evaluate(WALK)
    assert [each["number"] for each in pages if not each["fits"]] == []
    paged = [each["lines"] for each in pages if each["title"] == "A long list"]
    assert len(paged) > 1
    assert [line for lines in paged for line in lines] == POINTS

    # The member follows in Korean, looks around, and finds the room again after a reload. No move is logged.
    member = open_page("reviewer", f"/meetings/{meeting.pk}/present/", "ko")
    revision = current_revision(project.pk)
    chair.keyboard.press("p")
    expect(chair.locator("#state")).to_have_text("You are presenting. Following: 1")
    go_to(chair, "A long list")
    chair.keyboard.press("Space")
    expect(member.locator(".slide-line:visible")).to_have_text(paged[1])
    member.keyboard.press("Home")
    expect(chair.locator("#state")).to_have_text("You are presenting. Following: 0")
    expect(member.locator("h1")).to_have_text("Spares review")
    member.keyboard.press("r")
    chair.reload()
    for page in (chair, member):
        expect(page.locator(".slide-line:visible")).to_have_text(paged[1])
    assert current_revision(project.pk) == revision

    # A vote from a phone, and a decision that is refused because the cap changed under it.
    member.set_viewport_size({"width": 390, "height": 800})
    go_to(chair, str(stage))
    member.get_by_role("button", name="찬성").click()
    expect(chair.locator("[data-tally=for]")).to_have_text("For 1")
    assert member.evaluate("document.querySelector('.screen').scrollWidth") <= 390
    chair.keyboard.press("d")
    chair.get_by_label("Approve").check()
    update_plan(owner, stage.plan, {"equipment_cost": stage.plan.equipment_cost + 1000})
    chair.get_by_role("button", name="Record the decision").click()
    expect(chair.get_by_role("dialog")).to_contain_text("This has changed since it was shown.")
    chair.keyboard.press("Escape")
    expect(chair.locator("#standing")).to_contain_text("Changed while shown")
    expect(member.get_by_role("button", name="찬성")).to_have_attribute("aria-pressed", "false")

    member.get_by_role("button", name="반대").click()
    expect(chair.locator("[data-tally=against]")).to_have_text("Against 1")
    chair.keyboard.press("v")
    chair.get_by_role("button", name="All the others are for").click()
    chair.get_by_role("button", name="Record the votes").click()
    expect(chair.get_by_role("dialog")).to_be_hidden()
    expect(member.locator("[data-tally=for]")).to_have_text(f"찬성 {meeting.attendees.count() - 1}")
    chair.keyboard.press("d")
    chair.get_by_label("Amend").check()
    chair.keyboard.press("Enter")
    expect(chair.get_by_label("Reason or conditions")).to_have_accessible_description("Say what is to be amended.")
    chair.get_by_label("Approve").check()
    chair.keyboard.press("Enter")
    expect(chair.get_by_role("dialog")).to_be_hidden()
    expect(member.locator("#standing .tag-success")).to_be_visible()
    stage.refresh_from_db()
    assert stage.state == StageState.DECIDED

    chair.keyboard.press("a")
    chair.get_by_label("What is to be done").fill("Order the spares")
    chair.get_by_label("Who").fill("Reviewer")
    chair.keyboard.press("Enter")
    expect(chair.get_by_role("dialog")).to_be_hidden()
    assert [each["text"] for each in api_as("reviewer").get("meeting-action-items/?mine=true").json()["results"]] == [
        "Order the spares"
    ]
    chair.keyboard.press("End")
    expect(member.locator(".slide")).to_contain_text("Order the spares")
    chair.get_by_role("button", name="Close the meeting").click()
    chair.get_by_role("dialog").get_by_role("button", name="Close the meeting").click()
    expect(member.locator("[data-do=item]")).to_be_hidden()

    chair.goto(meeting.get_absolute_url())
    assert "Order the spares" in " ".join(pages_of(download(chair, "Minutes · PDF")))
    minutes, record = text_of(download(chair, "Minutes · Word")), read_meeting(meeting)
    assert record["closed"]
    assert "Order the spares" in minutes
    api = api_as("owner")
    slides = api.get(f"meetings/{meeting.pk}/slides/").json()
    sheet = project.worksheets.earliest("id")
    assert api.edit(sheet, (api.rows(sheet)[0], "occurrence", 10)).status_code == 200
    update_plan(owner, stage.plan, {"name": "Renamed", "equipment_cost": stage.plan.equipment_cost * 2})
    assert read_meeting(meeting) == record
    assert api.get(f"meetings/{meeting.pk}/slides/").json() == slides
    assert text_of(download(chair, "Minutes · Word")) == minutes
