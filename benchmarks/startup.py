"""Times a warm `faultsheet serve`, from the command to the first answer, beside a bare `django.setup()`.

Run: .venv/bin/python benchmarks/startup.py
"""

import http.client
import os
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ROUNDS = 7
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")},
    "DJANGO_SETTINGS_MODULE": "config.settings",
}


def serve(data_dir: str) -> tuple[float, float]:
    """Seconds until /healthz answers, and from Ctrl-C to the exit."""
    command = [sys.executable, "-m", "config", "serve", "--port", "0", "--data-dir", data_dir]
    began = time.perf_counter()
    with subprocess.Popen(command, cwd=ROOT, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            port = re.search(r":(\d+)/", server.stdout.readline())
            assert port, "the server did not start"
            connection = http.client.HTTPConnection("127.0.0.1", int(port[1]), timeout=30)
            connection.request("GET", "/healthz")
            assert connection.getresponse().status == 200
            answered = time.perf_counter()
        finally:
            server.send_signal(signal.SIGTERM)
            server.communicate()
    return answered - began, time.perf_counter() - answered


def bare_django() -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import django; django.setup()"], cwd=ROOT, env=ENVIRONMENT, check=True)
    return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as data_dir:
        first, _ = serve(data_dir)
        rounds = [(*serve(data_dir), bare_django()) for _ in range(ROUNDS)]
    print(f"{'first start, empty data folder':32}{first:5.2f} s")
    for name, times in zip(("warm start", "stop", "bare django.setup()"), zip(*rounds, strict=True), strict=True):
        print(
            f"{name:32}{statistics.median(times):5.2f} s   (median of {ROUNDS}, {min(times):.2f} to {max(times):.2f})"
        )


if __name__ == "__main__":
    main()
