import threading

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.utils import translation

from apps.jobs import running, services
from apps.jobs.models import Job
from apps.projects.models import Role
from apps.projects.services import update_project

during = []


def rename(job, progress):
    update_project(job.user, job.project, name=job.project.name + "!")
    progress(0.5)
    for step in during:
        step(job)
    return {"language": translation.get_language()}


@pytest.fixture
def queue(transactional_db, team, project, monkeypatch):
    monkeypatch.setitem(running.handlers, "rename", f"{__name__}.rename")
    monkeypatch.setattr(services, "_send", lambda job_id: None)
    yield lambda: str(services.start(team["owner"], project, "rename", {}, role=Role.OWNER).pk)
    during.clear()


def elsewhere(work):
    """Runs on another connection, as another process would."""
    thread = threading.Thread(target=lambda: (work(), connection.close()))
    thread.start()
    thread.join()


def outcome(api, job_id):
    job = api.get(f"jobs/{job_id}/").json()
    return job["state"], Job.objects.get(pk=job_id).project.name


def test_a_job_delivered_twice_runs_once_and_shows_its_progress(queue, api):
    seen = []
    during.append(lambda job: elsewhere(lambda: running.run(str(job.pk))))
    during.append(lambda job: elsewhere(lambda: seen.append(Job.objects.values_list("state", "progress").get())))
    with translation.override("ko"):
        job_id = queue()
    running.run(job_id)
    running.run(job_id)
    assert (seen, outcome(api, job_id)) == ([("running", 0.5)], ("done", "Test project!"))
    assert api.get(f"jobs/{job_id}/").json()["result"] == {"language": "ko"}


def test_a_job_cancelled_at_the_last_moment_leaves_nothing(queue, api, api_as):
    during.append(lambda job: elsewhere(lambda: api_as("owner").post(f"jobs/{job.pk}/cancel/")))
    job_id = queue()
    assert api.post(f"jobs/{job_id}/cancel/").status_code == 403
    running.run(job_id)
    assert outcome(api, job_id) == ("cancelled", "Test project")


@pytest.mark.parametrize(("error", "told"), [(ValidationError("Row 3 is bad"), "Row 3"), (KeyError("secret"), "log")])
def test_a_failed_job_leaves_nothing_and_says_why(queue, api, error, told):
    def fail(job):
        raise error

    during.append(fail)
    running.run(job_id := queue())
    assert outcome(api, job_id) == ("failed", "Test project")
    assert told in api.get(f"jobs/{job_id}/").json()["error"]


@pytest.mark.parametrize(("attempts", "state"), [(1, "done"), (3, "failed")])
def test_a_job_whose_worker_died_is_run_again_but_not_for_ever(queue, api, monkeypatch, attempts, state):
    job_id = queue()
    Job.objects.update(state="running", attempts=attempts)
    monkeypatch.setattr(services, "_send", running.run)
    services.requeue_unfinished()
    assert outcome(api, job_id)[0] == state
