"""Runs the commands of docker-compose.yml on the system's PostgreSQL, Redis and nginx, with no container.

Only the places change: each service gets a loopback port and a folder of its own.
"""

import os
import re
import shutil
import signal
import ssl
import subprocess
import tempfile
from pathlib import Path

import requests
from websockets.sync.client import connect

from config.runtime import binaries
from config.runtime.network import LOOPBACK, free_port
from tests.config.servers import COMMAND, ROOT, environment, eventually
from tests.deploy import compose

_POSTGRES = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
PATH = os.pathsep.join([*map(str, _POSTGRES), os.environ.get("PATH", ""), "/usr/sbin"])
PROGRAMS = ("initdb", "postgres", "psql", "redis-server", "redis-cli", "nginx", "openssl", "wget")
WEBS, WORKERS = ("web", "web2"), ("worker", "worker2")
#: Where nginx connects from, so that the web processes trust it and not the tests.
PROXY_ADDRESS = "127.0.0.2"
_NGINX = """daemon off; pid {0}/nginx.pid; events {{}}
http {{
    access_log off; proxy_bind {1};
    client_body_temp_path {0}/body; proxy_temp_path {0}/proxy;
    fastcgi_temp_path {0}/other; uwsgi_temp_path {0}/other; scgi_temp_path {0}/other;
    include {0}/site.conf;
}}
"""


def missing_programs():
    return [name for name in PROGRAMS if not shutil.which(name, path=PATH)]


class Stack:
    def __init__(self):
        # Not under pytest's private folder: PostgreSQL and nginx give up root.
        self.folder = Path(tempfile.mkdtemp(prefix="faultsheet-stack-"))
        self.folder.chmod(0o755)
        here = {
            "FAULTSHEET_ALLOWED_HOSTS": f"fmea.example.com,{LOOPBACK}",
            "FAULTSHEET_PUBLIC_URL": "",
            "FAULTSHEET_TRUSTED_PROXIES": PROXY_ADDRESS,
        }
        self.services = compose.services({**compose.configured(self.folder, "fmea.example.com"), **here})
        self.ports, self.processes = {}, {}
        for name in (*self.services, "redirect"):
            self.ports[name] = eventually(lambda: (port := free_port()) not in self.ports.values() and port)
        self.url = f"https://{LOOPBACK}:{self.ports['proxy']}"
        self.certificate = str(self.folder / "certificate.pem")

    def start_stores(self):
        cluster, variables = self.folder / "cluster", self.environment("database")
        cluster.mkdir()
        binaries.hand_over(cluster)
        (self.folder / "password").write_text(variables["POSTGRES_PASSWORD"])
        options = {**binaries.process_options(), "env": {**variables, "PGDATA": str(cluster)}}
        initdb = ["initdb", "-U", "postgres", "-A", "scram-sha-256", "--no-sync", "--no-locale"]
        subprocess.run([*initdb, f"--pwfile={self.folder}/password"], check=True, capture_output=True, **options)
        place = ["-h", LOOPBACK, "-p", str(self.ports["database"])]
        self.start("database", *place, "-k", "", "-F", **options)
        self.start("redis", "--bind", LOOPBACK)
        self.wait_for("database", "redis")
        psql = ["psql", "-X", *place, "-U", "postgres", "-f", ROOT / "deploy" / "database.sql"]
        variables["PGPASSWORD"] = variables["POSTGRES_PASSWORD"]
        subprocess.run(psql, env=variables, check=True, capture_output=True)

    def start_application(self):
        for name in (*WEBS, *WORKERS):
            self.start(name)
        self._start_proxy()
        # Waiting on the logs spares the processor a health check every moment.
        for name in (*WEBS, *WORKERS):
            eventually(lambda name=name: self._running(name) and "Ctrl-C" in self.output(name), 300)
        self.wait_for(*WEBS, *WORKERS, "proxy")

    def start(self, name, *added, **options):
        words = self._placed(name, self.services[name].get("command", []))
        options = {"env": self.environment(name), "cwd": self.folder, "stdin": subprocess.DEVNULL, **options}
        with (self.folder / f"{name}.log").open("wb") as log:
            self.processes[name] = subprocess.Popen([*words, *added], stdout=log, stderr=log, **options)

    def stop(self, name):
        process = self.processes.pop(name)
        process.send_signal(signal.SIGINT if name == "database" else signal.SIGTERM)  # As each image does.
        try:
            return process.wait(60)
        finally:
            process.kill()

    def close(self):
        for name in reversed(list(self.processes)):
            self.stop(name)
        shutil.rmtree(self.folder)

    def run(self, name, *words, **variables):
        """`docker compose exec`."""
        options = {"env": {**self.environment(name), **variables}, "cwd": self.folder, "timeout": 300}
        return subprocess.run(self._placed(name, words), capture_output=True, text=True, **options)

    def health(self, name):
        kind, *words = self.services[name]["healthcheck"]["test"]
        assert kind == "CMD"
        return self.run(name, *words)

    def wait_for(self, *names):
        for name in names:
            eventually(lambda name=name: self._running(name) and self.health(name).returncode == 0, 120)

    def output(self, name):
        return (self.folder / f"{name}.log").read_text(encoding="utf-8")

    def environment(self, name):
        given = {key: self._addressed(value) for key, value in self.services[name].get("environment", {}).items()}
        inherited = {key: value for key, value in environment().items() if not key.lower().endswith("_proxy")}
        inherited.pop("PYTHONDONTWRITEBYTECODE", None)  # Six processes would each compile the same modules.
        inherited.pop("DJANGO_ALLOW_ASYNC_UNSAFE", None)  # The browser fixture's, for this process alone.
        return {**inherited, **given, "PATH": PATH, "FAULTSHEET_DATA_DIR": str(self.data_dir(name))}

    def data_dir(self, name):
        """The web processes share one, as they may on one machine."""
        return self.folder / ("web" if name in WEBS else name)

    def session(self):
        session = requests.Session()
        session.trust_env, session.verify = False, self.certificate
        return session

    def socket(self, path, headers, origin=None):
        context = ssl.create_default_context(cafile=self.certificate)
        address = self.url.replace("https", "wss") + path
        return connect(address, ssl=context, additional_headers=headers, origin=origin, proxy=None, open_timeout=60)

    def _running(self, name):
        assert self.processes[name].poll() is None, self.output(name)
        return True

    def _addressed(self, text):
        return re.sub(r"\b(database|redis|web2?):\d+", lambda match: f"{LOOPBACK}:{self.ports[match[1]]}", text)

    def _placed(self, name, words):
        changed = {"0.0.0.0": LOOPBACK, **dict.fromkeys(["8000", "5432", "6379"], str(self.ports[name]))}
        words = [changed.get(word, word).replace(":80/", f":{self.ports['redirect']}/") for word in words]
        return [*COMMAND, *words[1:]] if words[:1] == ["faultsheet"] else words

    def _start_proxy(self):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", "key.pem"]
        names = ["-subj", "/CN=faultsheet", "-addext", f"subjectAltName=IP:{LOOPBACK}"]
        made = self.run("proxy", "openssl", "req", "-x509", *key, *names, "-out", self.certificate)
        assert made.returncode == 0, made.stderr
        site = self._addressed((ROOT / "deploy" / "nginx.conf").read_text(encoding="utf-8"))
        ports = {"80": self.ports["redirect"], "443": self.ports["proxy"]}
        site = re.sub(r"(?m)^ *listen (\d+)", lambda match: f"listen {LOOPBACK}:{ports[match[1]]}", site)
        (self.folder / "site.conf").write_text(re.sub("/etc/nginx/tls|/var/log/nginx", str(self.folder), site))
        (self.folder / "nginx.conf").write_text(_NGINX.format(self.folder, PROXY_ADDRESS))
        self.start("proxy", "nginx", "-e", "stderr", "-c", self.folder / "nginx.conf")
