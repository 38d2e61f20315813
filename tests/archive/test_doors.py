"""The routes, the commands and the pages."""

import hashlib
import io
from datetime import timedelta

import psycopg
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from playwright.sync_api import expect

from apps.accounts.limits import Limits
from apps.accounts.models import User
from apps.accounts.services import create_token
from apps.archive import exporting
from apps.projects import files
from apps.projects.models import Project
from apps.projects.services import invite
from apps.webhooks.models import Webhook
from tests.fixtures import Api

from .helpers import Opened, exported, forget, stored


def upload(client, content, **more):
    return client.post(
        "archives/", {"file": SimpleUploadedFile("펌프.faultsheet", content), **more}, format="multipart"
    )


def test_export_and_import_by_rest(eager_jobs, team, project, worksheet, api_as, monkeypatch):
    route = f"projects/{project.pk}/archive/exports/"
    assert [api_as(role).post(route).status_code for role in ("outsider", "viewer", "editor")] == [404, 403, 403]
    attachment = files.store(project.pk, team["editor"], "evidence.bin", bytes(range(256)))
    files.store(project.pk, team["editor"], "export.csv", b"a passing export", keep_for=timedelta(days=1))
    invitation, _secret = invite(team["owner"], project, "editor")
    Webhook.objects.create(
        project=project, sender=team["owner"], url="https://erp.invalid/", secret="whsec_1", cursor=0
    )
    owner, outsider = api_as("owner"), api_as("outsider")

    def job():
        return owner.get(f"jobs/{owner.post(route).json()['job']}/").json()

    result = job()["result"]
    content = b"".join(owner.get(result["url"]).streaming_content)
    assert (result["sha256"], result["size"]) == (hashlib.sha256(content).hexdigest(), len(content))
    everything = b"".join(Opened(content).parts.values())
    for secret in (invitation.digest, "whsec_1", "erp.invalid", "a passing export", team["owner"].password):
        assert secret.encode() not in everything
    monkeypatch.setattr(exporting, "MAX_JOB_BYTES", 100)
    assert "export_project" in job()["error"]
    assert [upload(client, content).status_code for client in (owner, api_as("editor"), outsider)] == [200, 403, 409]

    forget(project)
    User.objects.filter(username="editor").delete()
    preview = upload(outsider, content, preview=True)
    assert (preview.status_code, preview.json()["outcome"], preview.json()["strangers"]) == (200, "new", ["Editor"])
    assert not Project.objects.exists()
    with psycopg.connect(**connection.get_connection_params()) as other:
        other.execute("SELECT pg_advisory_xact_lock(hashtextextended('archive import', 0))")
        assert "Another archive" in upload(outsider, content).json()["detail"]
    assert upload(outsider, content).status_code == 201
    assert b"".join(outsider.get(attachment.get_absolute_url()).streaming_content) == bytes(range(256))
    assert len(outsider.rows(worksheet)) == 14
    assert owner.get(f"projects/{project.pk}/").status_code == 404


def test_bad_uploads_and_limited_tokens(team, project, api):
    assert list(api.post("archives/", {}, format="multipart").json()) == ["file"]
    refused = upload(api, b"PK nonsense")
    assert (refused.status_code, list(refused.json())) == (400, ["file"])
    content = exported(project)
    for limits in (Limits(read_only=True), Limits(project=project.pk)):
        client = Api(headers={"Authorization": f"Bearer {create_token(team['owner'], 'Sync', limits)[1]}"})
        assert upload(client, content).status_code == 403


def test_the_commands(team, project, worksheet, tmp_path):
    def run(*words):
        call_command(*map(str, words), stdout=(out := io.StringIO()))
        return out.getvalue()

    file, before = tmp_path / "펌프.faultsheet", stored(project)
    assert run("export_project", project.name, file).split()[-1] == hashlib.sha256(file.read_bytes()).hexdigest()
    for words, message in (
        (("export_project", project.pk, file), "--overwrite"),
        (("export_project", "Nothing", file), "no project called"),
        (("export_project", project.pk, tmp_path / "absent" / "file"), "cannot be written"),
        (("import_project", file, "--owner", "nobody"), "no active user"),
        (("import_project", tmp_path / "absent", "--owner", "owner"), "cannot be read"),
        (("import_project", file, "--owner", "viewer"), "Only one of its owners"),
    ):
        with pytest.raises(CommandError, match=message):
            run(*words)
    assert list(tmp_path.iterdir()) == [file]
    forget(project)
    assert "Imported 5 changes" in run("import_project", file, "--owner", "viewer")
    assert stored(project) == before


@pytest.mark.browser
def test_a_project_is_carried_over_in_the_browser(open_page, project, worksheet, tmp_path):
    page = open_page("owner", f"/projects/{project.pk}/settings/")
    with page.expect_download() as download:
        page.get_by_role("button", name="Export the archive").click()
    download.value.save_as(file := tmp_path / download.value.suggested_filename)
    digest = hashlib.sha256(file.read_bytes()).hexdigest()
    expect(page.locator(".archive-digest")).to_have_text(digest)

    page.goto("/")
    forget(project)
    page.get_by_role("link", name="Import an archive").click()
    chooser = page.locator("input[type=file]")
    page.wait_for_load_state()
    chooser.set_input_files({"name": "notes.zip", "mimeType": "application/zip", "buffer": b"notes"})
    expect(page.locator(".field-error")).to_contain_text("notes.zip: This is not a Faultsheet project archive")
    chooser.set_input_files(file)
    expect(page.locator(".archive-facts")).to_contain_text("Worksheets: 1 · rows: 14")
    expect(page.locator(".archive-digest")).to_have_text(digest)
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/projects/{project.pk}/")
    expect(page.get_by_text("Imported a project archive")).to_be_visible()
