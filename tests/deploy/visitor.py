"""A person who uses the stack through nginx, with a browser's cookies."""

import json
import re
import time

from tests.config.servers import FMEA, eventually

PASSWORD = "a pump that never leaks"


class Visitor:
    def __init__(self, stack):
        self.stack, self.session = stack, stack.session()

    def send(self, method, path, status=200, **options):
        headers = {"Origin": self.stack.url, "X-CSRFToken": self.session.cookies.get("csrftoken", "")}
        options = {"headers": {**headers, **options.pop("headers", {})}, "allow_redirects": False, **options}
        response = self.session.request(method, self.stack.url + path, timeout=120, **options)
        assert response.status_code == status, response.text[:1000]
        return response

    def api(self, method, path, status=200, **options):
        return self.send(method, f"/api/v1/{path}", status, **options).json()

    def set_up(self):
        """Creates the administrator, with the code that both web processes printed."""
        [code] = {re.search(r"administrator: (\S+)", self.stack.output(name))[1] for name in ("web", "web2")}
        self.send("GET", "/setup/")
        form = {"username": "lead", "name": "Lead", "password1": PASSWORD, "password2": PASSWORD, "code": code}
        return self.send("POST", "/setup/", 302, data=form)

    def result(self, job):
        def finished():
            time.sleep(0.1)
            found = self.api("GET", f"jobs/{job['job']}/")
            return found["state"] not in ("queued", "running") and found

        found = eventually(finished, 120)
        assert found["state"] == "done", found
        return found["result"]

    def import_pump(self, project):
        form = {"data": {"accept": "true"}, "files": {"file": ("펌프.csv", FMEA.encode())}}
        [worksheet] = self.result(self.api("POST", f"projects/{project}/imports/", 202, **form))["worksheets"]
        return worksheet

    def socket(self, project, origin=None):
        cookie = {"Cookie": f"sessionid={self.session.cookies['sessionid']}"}
        return self.stack.socket(f"/ws/projects/{project}/", cookie, origin or self.stack.url)


def until(socket, wanted):
    """The messages of a socket, up to the first that `wanted` accepts."""
    messages = []
    while not (messages and wanted(messages[-1])):
        assert [each["type"] for each in messages].count("heartbeat") < 5, messages
        messages.append(json.loads(socket.recv(60)))
    return messages
