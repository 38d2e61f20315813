import json

import pytest

from tests.config.servers import eventually
from tests.webhooks.conftest import mocks  # noqa: F401


@pytest.mark.slow
@pytest.mark.thorough
def test_celery_delivers_and_a_retry_survives_a_restart(serve, mocks):  # noqa: F811
    target = mocks()
    target.answers = [503]
    server = serve(FAULTSHEET_WEBHOOK_TARGETS=target.url)
    project = server.api("projects/", b'{"name": "Pump"}')["id"]
    body = json.dumps({"name": "PLM", "url": target.url, "after": 0}).encode()
    hook = server.api(f"projects/{project}/webhooks/", body)["id"]
    eventually(lambda: server.api(f"webhooks/{hook}/")["standing"]["health"] == "failing")
    server.stop()
    assert target.numbers() == [1]

    server = serve(FAULTSHEET_WEBHOOK_TARGETS=target.url)
    eventually(lambda: server.api(f"webhooks/{hook}/")["standing"]["health"] == "current")
    assert target.numbers() == [1, 1, 2]

    [server.token] = server.run("token", "engineer", "--read-only", "--project", "Pump", "--days", "7").stdout.split()
    [token] = server.api("tokens/")["results"]
    assert (token["read_only"], token["project"], token["expires_at"] is None) == (True, project, False)
