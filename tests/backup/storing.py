"""Builds the demo with whichever release is on the path, and notes what that release's API says of it.

`making.py` runs this file, so it may use only what the release has.
"""

import hashlib
import json
import sys
from pathlib import Path

from config.runtime import startup

OF_A_WORKSHEET = ("summary/", "rows/?limit=1000")


def store(language):
    from django.apps import apps
    from django.utils import translation

    from apps.accounts.models import User
    from apps.demo.services import build_demo
    from apps.projects.services import add_member

    # Nobody can sign in to these accounts, or open a survey's link, until someone makes a password or a link.
    owner = User.objects.create(username="owner", password="!", is_superuser=True)
    User.objects.create(username="viewer", password="!")
    with translation.override(language):
        project = build_demo(owner)
        add_member(owner, project, "viewer", "viewer")
    for model in apps.get_models():
        if hasattr(model, "link_digest"):
            model.objects.update(link_digest="")
    return owner, project


def note(owner, project):
    from rest_framework.test import APIClient

    from apps.failures.models import Worksheet

    client = APIClient(SERVER_NAME="localhost")
    client.force_authenticate(owner)
    paths = [f"projects/{project.pk}/"]
    for sheet in Worksheet.objects.order_by("pk"):
        paths += [f"worksheets/{sheet.pk}/{ending}" for ending in OF_A_WORKSHEET]
    responses = {path: client.get(f"/api/v1/{path}") for path in paths}
    assert {response.status_code for response in responses.values()} == {200}
    project.refresh_from_db()
    files = project.files.filter(expires_at=None)
    return {
        "project": str(project.pk),
        "head": project.head,
        "files": {str(file.pk): hashlib.sha256(file.content).hexdigest() for file in files},
        "answers": {path: response.json() for path, response in responses.items()},
    }


if __name__ == "__main__":
    with startup.django_ready(startup.data_folder()):
        import config.celery  # noqa: F401 (the demo queues jobs)

        notes = note(*store(sys.argv[2]))
    Path(sys.argv[1]).write_text(json.dumps(notes, ensure_ascii=False, separators=(",", ":")) + "\n", encoding="utf-8")
