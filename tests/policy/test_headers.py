import re
from pathlib import Path

import pytest

from apps.reports.palette import COLOURS

ROOT = Path(__file__).parents[2]
#: printf '' | openssl dgst -sha256 -binary | base64
EMPTY = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"


@pytest.mark.parametrize("path", ["/", "/nowhere/", "/api/v1/projects/", "/api/v1/docs/"])
def test_every_kind_of_answer_carries_the_headers(client_as, path):
    headers = client_as("viewer").get(path).headers
    policy = {name: sources for name, *sources in map(str.split, headers["Content-Security-Policy"].split(";"))}
    assert policy["default-src"] == policy["frame-ancestors"] == policy["base-uri"] == ["'none'"]
    assert policy["script-src"] == policy["connect-src"] == policy["form-action"] == ["'self'"]
    assert set(policy["style-src"]) == {"'self'", EMPTY}
    assert {each for sources in policy.values() for each in sources} <= {"'none'", "'self'", "data:", "blob:", EMPTY}
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["X-Frame-Options"] == "DENY"
    assert headers["Referrer-Policy"] == "same-origin"
    assert headers["Cross-Origin-Opener-Policy"] == headers["Cross-Origin-Resource-Policy"] == "same-origin"
    assert "camera=()" in headers["Permissions-Policy"]
    assert "private" in headers["Cache-Control"]


def test_no_template_holds_what_the_policy_would_refuse():
    """The walk sees only the branches of a template that the demo takes."""
    refused = re.compile(
        r"""\s(?:style|on[a-z]+)=["']|<style|<script(?![^>]*\ssrc=)|javascript:|src=["'](?:https?:)?//"""
    )
    templates = list((ROOT / "templates").rglob("*.html"))
    assert templates
    assert [each.name for each in templates if refused.search(each.read_text(encoding="utf-8"))] == []


def test_a_page_has_the_tones_of_the_files():
    sheet = (ROOT / "static/css/reports.css").read_text(encoding="utf-8")
    found = re.findall(r'\[data-tone="(\w+)"\] \{ --fill: (\S+); --on-fill: (\S+); --pale: (\S+); \}', sheet)
    assert {tone: tuple(colours) for tone, *colours in found} == COLOURS
