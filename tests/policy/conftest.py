from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.accounts.passwords import make_link
from apps.accounts.services import create_token
from apps.ahp import links
from apps.ahp.services import create_survey
from apps.exchange.importing.services import upload
from apps.failures.models import Worksheet
from apps.jobs import running
from apps.projects.services import add_member, invite
from apps.webhooks import services as webhooks


@pytest.fixture
def furnish(team, _web_server, transactional_db, settings, monkeypatch, client_as):
    """Adds what the demo lacks, and gives the values that some pages' addresses need, by page."""

    def add(project, text):
        owner = team["owner"]
        add_member(owner, project, "viewer", "viewer")
        create_token(owner, text)
        # No worker runs, so nothing is ever sent there.
        settings.WEBHOOK_TARGETS = [f"{_web_server}/hooks"]
        webhooks.create(owner, project, name=text, url=f"{_web_server}/hooks/fmea")
        survey = create_survey(owner, project, name=text)
        [(_expert, secret)] = links.invite(owner, survey, [text])
        cell = '"{}"'.format(text.replace('"', '""'))
        table = (
            f"Item,Function,Failure mode,Effect,S,Cause,O,D,{cell}\n"
            + f"{cell},{cell},{cell},{cell},8,{cell},{cell},4,{cell}\n"
        )
        with monkeypatch.context() as patch:
            patch.setattr("apps.jobs.services._send", running.run)
            upload(owner, project, SimpleUploadedFile("returned.csv", table.encode()), kind="worksheet", accept=False)
        first = Worksheet.objects.order_by("pk").first()
        latest = client_as("owner").get(f"/api/v1/worksheets/{first.pk}/history/").json()["results"][0]
        return {
            "join": {"secret": invite(owner, project, "viewer")[1]},
            "set-password": {"secret": make_link(team["editor"], timedelta(hours=1), owner)[1].split("/")[-2]},
            "answer": {"secret": secret},
            "worksheet-change": {"number": latest["number"]},
        }

    return add
