"""The production pages of a project that has nothing to assess yet."""

import pytest

SHOWN = 'id="no-rows">'


@pytest.mark.parametrize("tab", ["mass", "feedback", "report"])
def test_an_empty_tab_says_so_and_offers_editors_the_first_step(client_as, project, tab):
    for role, offered in (("editor", True), ("viewer", False)):
        page = client_as(role).get(f"/projects/{project.pk}/production/{tab}/").content.decode()
        assert SHOWN in page
        assert ("Add them under Initial production." in page) is offered


def test_the_notice_goes_once_there_are_rows(client_as, production):
    assert SHOWN not in client_as("editor").get(f"/{production.base}mass/").content.decode()
