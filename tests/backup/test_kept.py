"""The committed backups. Every later release must open them, so never remake one after its release."""

import hashlib
import io
import json
import re
import zipfile

import pytest
from django.test import Client

from apps.accounts.models import User
from apps.failures.models import Worksheet
from config.backup import verifying
from tests.backup.helpers import members, restore
from tests.backup.making import FILES
from tests.fixtures import Api

each_backup = pytest.mark.parametrize("path", sorted(FILES.glob("*.zip")), ids=lambda path: path.stem)
CREDENTIALS = {
    *("accounts_apitoken", "accounts_identity", "accounts_passwordlink"),
    *("django_session", "projects_invitation", "webhooks_webhook"),
}
PAGES = ("", "dashboard/", "dashboard/rows/", "changes/")


def as_known_then(now, then):
    """`now`, less the fields that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_known_then(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_known_then, now, then))
    return now


@each_backup
def test_it_opens_and_answers_as_the_release_that_stored_it_did(db, path):
    noted = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    restore(path)
    [verdict] = verifying.verify()
    assert (verdict.intact, verdict.id, verdict.head) == (True, noted["project"], noted["head"])

    api, browser, owner = Api(), Client(), User.objects.get(username="owner")
    api.force_authenticate(owner)
    browser.force_login(owner)
    for route, answer in noted["answers"].items():
        assert as_known_then(api.get(route).json(), answer) == answer, route
    assert noted["files"]
    for pk, digest in noted["files"].items():
        assert hashlib.sha256(api.get(f"files/{pk}/").getvalue()).hexdigest() == digest
    for page in [*(f"/projects/{verdict.id}/{ending}" for ending in PAGES), "/portfolio/"]:
        assert browser.get(page).status_code == 200, page
    for ending in ("dashboard/", "dashboard/report/"):
        assert api.get(f"projects/{verdict.id}/{ending}").status_code == 200

    sheet = Worksheet.objects.earliest("pk")
    assert api.edit(sheet, (api.rows(sheet)[0], "cause", "Edited after the restore")).status_code == 200
    [after] = verifying.verify()
    assert (after.intact, after.entries) == (True, verdict.entries + 1)


def unpacked(data):
    """The bytes, and those of every file within them."""
    yield data
    for digits in re.findall(rb"\\\\x([0-9a-f]+)", data):
        yield (content := bytes.fromhex(digits.decode()))
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                yield from map(archive.read, archive.namelist())


@each_backup
def test_it_holds_no_secret_no_path_and_no_person(path):
    content = members(path)
    for table in json.loads(content["manifest.json"])["tables"]:
        lines = content[f"tables/{table['name']}.copy"].decode().split("\n")[:-1]
        rows = [dict(zip(table["columns"], line.split("\t"), strict=True)) for line in lines]
        if table["name"] == "accounts_user":
            accounts = sorted((row["username"], row["password"], row["name"], row["email"]) for row in rows)
            assert accounts == [("owner", "!", "", ""), ("viewer", "!", "", "")]
        if table["name"] in CREDENTIALS:
            assert not rows
        assert not any(row.get("link_digest") for row in rows)
    for data in content.values():
        for piece in unpacked(data):
            assert not re.search(rb"/(tmp|home|root|work|Users|var|usr)/|[A-Z]:\\+Users", piece)
