"""What must hold of the project as a whole."""

import pytest
from django.core.management import call_command


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=str(tmp_path / "schema.yml"))
    assert "/api/v1/worksheets/{id}/edits/" in (tmp_path / "schema.yml").read_text(encoding="utf-8")


def test_every_model_change_has_its_migration(db, capsys):
    call_command("makemigrations", check=True, dry_run=True)
    assert "No changes detected" in capsys.readouterr().out


@pytest.mark.browser
def test_the_api_reference_opens_under_the_content_security_policy(open_page):
    from playwright.sync_api import expect

    expect(open_page(None, "/api/v1/docs/").get_by_text("/api/v1/calc/action-priority/")).to_be_visible()
