"""Keeps a server's worker and embedded database running."""

import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from config import paths
from config.runtime import StartupError
from config.runtime.folder import DataFolder

_LOOK_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 30

logger = logging.getLogger(__name__)


@contextmanager
def supervised(folder: DataFolder) -> Iterator[None]:
    supervisor = _Supervisor(folder)
    try:
        supervisor.start()
        yield
    finally:
        supervisor.stop()


class _Supervisor(threading.Thread):
    def __init__(self, folder: DataFolder) -> None:
        super().__init__(name="supervisor", daemon=True)
        self._folder = folder
        self._stopping = threading.Event()
        self._worker = _start_worker()

    def run(self) -> None:
        pause, last_trouble = _LOOK_SECONDS, 0.0
        while not self._stopping.wait(pause):
            if self._mend():
                # What keeps dying is started again less and less often.
                repeated = time.monotonic() - last_trouble < 2 * _LONGEST_PAUSE_SECONDS
                pause = min(2 * pause, _LONGEST_PAUSE_SECONDS) if repeated else _LOOK_SECONDS
                last_trouble = time.monotonic()
            elif time.monotonic() - last_trouble > _LONGEST_PAUSE_SECONDS:
                pause = _LOOK_SECONDS

    def stop(self) -> None:
        self._stopping.set()
        if self.is_alive():
            self.join()
        self._worker.kill()
        self._worker.wait()

    def _mend(self) -> bool:
        """Starts again whatever has died, and says whether anything had."""
        try:
            if revived := self._folder.revive_database():
                logger.warning("The database had stopped and was started again")
            if (status := self._worker.poll()) is None:
                return revived
            logger.warning("The worker ended with status %s; starting another", status)
            self._worker = _start_worker()
        except (StartupError, OSError) as error:
            logger.error("%s", error)
        return True


def _start_worker() -> subprocess.Popen[bytes]:
    # In a group of its own, so that Ctrl-C reaches the server alone, which then ends its parts in order.
    options: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        options = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    environment = dict(os.environ)
    if paths.IN_CHECKOUT:
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(paths.ASSETS), os.environ.get("PYTHONPATH")]))
    # -P: a folder named config or apps in the working directory is not ours.
    command = [sys.executable, "-P", "-m", "config.runtime.worker", str(os.getpid())]
    # The worker logs to stderr. On stdout there are only the debugging lines that scipy's solver prints from C++.
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, env=environment, **options)
