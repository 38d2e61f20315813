"""Where a process that has only set Django up sends its tasks. The configuration is read, and nothing is connected."""

import json
import runpy
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured

from tests.config.servers import ROOT, run

SCRIPT = """
import json, sys

def refuse_the_network(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise SystemExit(event)

sys.addaudithook(refuse_the_network)
import django
django.setup()
from apps.jobs.tasks import run_job
from apps.webhooks.tasks import take_turn
print(json.dumps([[task.app.conf.broker_write_url, task.app.conf.broker_transport] for task in (run_job, take_turn)]))
"""


def test_tasks_use_our_queue_without_the_command_line_and_despite_another_programs_variables(tmp_path):
    foreign = {"CELERY_BROKER_URL": "memory://", "CELERY_BROKER_WRITE_URL": "memory://"}
    ours = {"DJANGO_SETTINGS_MODULE": "config.settings", "FAULTSHEET_DATA_DIR": str(tmp_path)}
    result = run("-c", SCRIPT, command=[sys.executable], **ours, **foreign)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout) == [["filesystem://localhost", "config.runtime.transport:Transport"]] * 2


@pytest.mark.parametrize("url", ["queue.invalid:6379", "amqp://queue.invalid"])
def test_an_address_that_is_not_redis_is_refused_before_celery_sees_it(monkeypatch, url):
    monkeypatch.setenv("REDIS_URL", url)
    with pytest.raises(ImproperlyConfigured, match="REDIS_URL"):
        runpy.run_path(str(ROOT / "config" / "celery.py"))


def test_no_task_is_left_to_whichever_application_is_current():
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "apps").rglob("*.py")}
    assert [path for path, text in sources.items() if "@shared_task" in text or "import current_app" in text] == []
