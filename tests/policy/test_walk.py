"""Every page in a real browser: no error, nothing refused or fetched from outside, nothing serious for axe-core."""

import pytest
from django.utils import translation

from apps.accounts.models import User
from apps.demo.services import build_demo
from apps.failures.drafts import WorksheetDraft
from apps.failures.loading import load_worksheets

from .markup import MARK, build_marked_demo, mark_the_rest
from .pages import pages
from .walking import Walk

pytestmark = pytest.mark.browser
LANGUAGES = ["en", "ko"]


def test_every_page_of_a_demo_full_of_markup(open_page, server, team, furnish, monkeypatch):
    with translation.override("ko"):
        project = build_marked_demo(team["owner"], monkeypatch)
    values = furnish(project, MARK)
    mark_the_rest()
    walk = Walk(open_page, server, "owner", "ko", quick=True)
    missed = walk.everywhere(values)
    assert not walk.faults, "\n".join(walk.faults)
    assert missed == {"setup"}
    assert MARK in walk.seen["worksheet"]["text"]
    assert any(MARK in each["charts"] for each in walk.seen.values())


@pytest.mark.thorough
@pytest.mark.parametrize(("role", "language"), [("owner", "en"), ("viewer", "ko")])
def test_every_page_of_the_demo_whole_and_what_its_buttons_open(open_page, server, team, furnish, role, language):
    with translation.override(language):
        project = build_demo(team["owner"])
    walk = Walk(open_page, server, role, language)
    missed = walk.everywhere(furnish(project, "Sample"), pressing=role == "owner")
    assert not walk.faults, "\n".join(walk.faults)
    assert len(missed) < len(pages()) / 5
    assert role != "owner" or any(place.startswith("worksheet > ") for place in walk.seen)


@pytest.mark.thorough
@pytest.mark.parametrize("language", LANGUAGES)
def test_every_page_of_an_empty_project(open_page, server, team, project, language):
    load_worksheets(team["owner"], project, [WorksheetDraft("Empty", [])])
    walk = Walk(open_page, server, "owner", language)
    missed = walk.everywhere({})
    assert walk.visit("not found", "/nowhere/", status=404)
    assert not walk.faults, "\n".join(walk.faults)
    assert not {"project", "worksheet", "worksheet-report", "dashboard", "production", "growth", "csp"} & missed


def test_the_first_page_and_that_the_walk_can_fail(open_page, server):
    assert not User.objects.exists()
    walk = Walk(open_page, server, None, "en")
    assert walk.visit("setup", "/setup/")
    assert walk.faults == []
    # The policy refuses the style, and says so on the console, which `open_page` would hold against this test.
    page = walk.watched(walk.member.context.new_page())
    page.goto("/setup/")
    page.evaluate(
        """() => document.body.insertAdjacentHTML("beforeend", '<input><b x-m style="top:0">=1+1 and more</b>')"""
    )
    walk.examine(page)
    for fault in ("axe: label", "policy: style-src-attr", "console: ", "typed markup became", "typed text reads"):
        assert any(fault in each for each in walk.faults), (fault, walk.faults)
