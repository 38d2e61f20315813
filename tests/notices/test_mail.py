"""Mail, sent over real SMTP to a mock server on loopback."""

import email
import email.policy
import socketserver
import threading

import pytest

from apps.accounts.models import User
from apps.jobs import running
from apps.jobs.models import Job
from apps.notices import services
from apps.projects.models import Project


class Session(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(self.server.greeting + b"\r\n")
        for line in self.rfile:
            answer = next((reply for text, reply in self.server.refusals.items() if text in line), b"250 OK")
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 Go on\r\n")
                data = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.mails.append(email.message_from_bytes(data, policy=email.policy.default))
            self.wfile.write(answer + b"\r\n")


@pytest.fixture
def smtp(eager_jobs, team, settings):
    for role in ("owner", "reviewer"):
        User.objects.filter(username=role).update(email=f"{role}@example.com")
    User.objects.filter(username="reviewer").update(language="ko")
    with socketserver.TCPServer(("127.0.0.1", 0), Session) as server:
        server.mails, server.refusals, server.greeting = [], {}, b"220 Mock"
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        settings.EMAIL_USE_TLS, settings.PUBLIC_URL = False, "https://fmea.example.com"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.fixture
def mention(api, worksheet):
    def post():
        body = {"row": api.rows(worksheet)[0]["id"], "field": "cause", "text": "@owner @reviewer @viewer 확인 바랍니다"}
        assert api.post(f"worksheets/{worksheet.pk}/threads/", body).status_code == 201

    return post


def test_those_with_an_address_get_it_in_their_language_with_a_link(smtp, mention, team):
    mention()
    mails = {mail["To"]: mail for mail in smtp.mails}
    assert sorted(mails) == ["owner@example.com", "reviewer@example.com"]
    assert mails["owner@example.com"]["Subject"].strip().startswith("[Test project] Editor mentioned you")
    assert "언급했습니다" in mails["reviewer@example.com"]["Subject"]
    body = mails["owner@example.com"].get_content()
    assert "확인 바랍니다" in body
    assert f"https://fmea.example.com/inbox/{services.inbox(team['owner']).get().pk}/" in body


@pytest.mark.parametrize("text", ["a\r\nBcc: viewer@example.com", "가\u2028\x85\nBcc: b", "=?utf-8?q?=0ABcc:_b?="])
def test_a_users_text_stays_inside_the_subject(smtp, team, project, text):
    services.send(project, team["editor"], [team["owner"]], "comment.reply", subject=text, url="/")
    [mail] = smtp.mails
    assert mail["Bcc"] is None and "Bcc:" in mail["Subject"] and mail["Subject"].isprintable()


def test_nothing_of_a_marked_project_is_mailed(smtp, mention):
    Project.objects.update(marking="Restricted")
    mention()
    [mail] = (each for each in smtp.mails if each["To"] == "owner@example.com")
    assert mail["Subject"] == "You have a new notice in Faultsheet"
    assert not any(text in mail.get_content() for text in ("확인", "Test project", "Editor"))


def test_a_server_that_is_down_fails_no_write_and_nothing_is_sent_twice(smtp, mention):
    smtp.greeting = b"421 Closed"
    mention()
    job = Job.objects.get()
    assert (job.state, smtp.mails) == ("queued", [])
    smtp.greeting, smtp.refusals = b"220 Mock", {b"owner@": b"451 Later"}
    running.run(str(job.pk))
    smtp.refusals = {}
    running.run(str(job.pk))
    assert [mail["To"] for mail in smtp.mails] == ["reviewer@example.com", "owner@example.com"]
    assert Job.objects.get().state == "done"


def test_an_unknown_address_does_not_hold_up_the_others(smtp, mention):
    smtp.refusals = {b"owner@": b"550 No such user"}
    mention()
    assert ([mail["To"] for mail in smtp.mails], Job.objects.get().state) == (["reviewer@example.com"], "done")


def test_without_smtp_there_is_no_job(smtp, mention, settings):
    settings.EMAIL_HOST = ""
    mention()
    assert not Job.objects.exists()
