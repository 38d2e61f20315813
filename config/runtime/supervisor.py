"""Keeps a server's worker and embedded database running."""

import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import psutil

from config import paths
from config.runtime import StartupError
from config.runtime.folder import DataFolder

_LOOK_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 30

logger = logging.getLogger(__name__)


@contextmanager
def supervised(folder: DataFolder, *, worker: bool = True) -> Iterator[None]:
    supervisor = _Supervisor(folder, worker)
    try:
        supervisor.start()
        yield
    finally:
        supervisor.stop()


class _Supervisor(threading.Thread):
    def __init__(self, folder: DataFolder, worker: bool) -> None:
        super().__init__(name="supervisor", daemon=True)
        self._folder = folder
        self._stopping = threading.Event()
        self._worker = _start_worker() if worker else None

    def run(self) -> None:
        parts = [_Part(self._mend_database), _Part(self._mend_worker)]
        while not self._stopping.wait(_LOOK_SECONDS):
            for part in parts:
                part.look()

    def stop(self) -> None:
        self._stopping.set()
        if self.is_alive():
            self.join()
        if self._worker:
            self._worker.kill()
            self._worker.wait()

    def _mend_database(self) -> bool:
        if revived := self._folder.revive_database():
            logger.warning("The database had stopped and was started again")
        return revived

    def _mend_worker(self) -> bool:
        if self._worker is None or (status := self._worker.poll()) is None:
            return False
        logger.warning("The worker ended with status %s; starting another", status)
        self._worker = _start_worker()
        return True


class _Part:
    """Something that is started again when it dies: at once, or less and less often if it keeps dying."""

    def __init__(self, mend: Callable[[], bool]) -> None:
        self._mend = mend
        self._pause = self._next_look = 0.0

    def look(self) -> None:
        if time.monotonic() < self._next_look:
            return
        try:
            if not self._mend():
                if time.monotonic() > self._next_look + _LONGEST_PAUSE_SECONDS:
                    self._pause = 0
                return
        except (StartupError, OSError, psutil.Error) as error:
            logger.error("%s", error)
        self._pause = min(2 * self._pause or _LOOK_SECONDS, _LONGEST_PAUSE_SECONDS)
        self._next_look = time.monotonic() + self._pause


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
