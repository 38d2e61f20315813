"""The data folder, and how the processes that use it take turns.

Every lock is the operating system's, so none outlives its process. The embedded database is shared: the first
process to need it starts it, and the last one to leave stops it.
"""

import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fasteners import InterProcessLock

from config.runtime import StartupError, binaries
from config.runtime.database import EmbeddedDatabase
from config.runtime.secrets import stored_secret


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._locks = path / "locks"
        self._address = self._locks / "serve.address"
        self._database = EmbeddedDatabase(path)
        self._port: int | None = None

    def create(self) -> None:
        """Makes what is missing, for this user alone. A folder that is already there keeps its permissions."""
        if self.path.exists() and not self.path.is_dir():
            raise StartupError(f"{self.path} is a file. --data-dir must name a folder.")
        try:
            binaries.refuse_another_users(self._database.cluster)
            for folder in (self.path, self._locks, self.path / "queue"):
                folder.mkdir(mode=binaries.PRIVATE_FOLDER, parents=True, exist_ok=True)
            (self._locks / "turn").touch()
        except OSError as error:
            raise StartupError(
                f"Cannot write to the data folder {self.path}: {error.strerror}. Choose another with --data-dir."
            ) from error

    def secret_key(self) -> str:
        with self._turn():
            return stored_secret(self.path / "secret.key")

    @contextmanager
    def serving(self) -> Iterator[None]:
        """Keeps a second server off this folder."""
        lock = InterProcessLock(self._locks / "serve")
        if not lock.acquire(blocking=False):
            where = ""
            with suppress(OSError):
                where = f" at {self._address.read_text(encoding='utf-8')}"
            raise StartupError(f"Faultsheet is already running on {self.path}{where}")
        try:
            self._address.unlink(missing_ok=True)
            yield
        finally:
            lock.release()

    def note_address(self, address: str) -> None:
        self._address.write_text(f"{address} (process {os.getpid()})", encoding="utf-8")

    @contextmanager
    def database(self) -> Iterator[str]:
        """Yields the URL of the embedded database, which runs at least until the block ends."""
        mine = self._locks / f"user-{uuid.uuid4().hex}"
        lock = InterProcessLock(mine)
        with self._turn():
            if not self._others_use_database(mine):
                if not self._database.cluster.exists():
                    print(f"Creating the database in {self.path}", file=sys.stderr)
                self._database.start()
            elif self._database.process() is None:
                # From another container the server cannot be seen, and starting a second would ruin the data.
                raise StartupError(
                    f"Another process is using {self.path}, but its database is not running here. "
                    "Try again, or run this command where that process runs."
                )
            lock.acquire()
            self._port = self._database.port
        try:
            yield self._database.url
        finally:
            with self._turn():
                self._port = None
                lock.release()
                mine.unlink(missing_ok=True)
                if not self._others_use_database(mine):
                    self._database.stop()

    def revive_database(self) -> bool:
        """Starts the embedded database again, on the same port, if it has died. Says whether it had."""
        if self._port is None or self._database.process():
            return False
        with self._turn():
            if not self._database.process():
                self._database.start(self._port)
        return True

    def _turn(self) -> InterProcessLock:
        return InterProcessLock(self._locks / "turn")

    def _others_use_database(self, mine: Path) -> bool:
        for path in set(self._locks.glob("user-*")) - {mine}:
            lock = InterProcessLock(path)
            if not lock.acquire(blocking=False):
                return True
            lock.release()
            path.unlink()
        return False
