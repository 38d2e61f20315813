"""The embedded PostgreSQL server: on loopback, behind a password, with its files in the data folder."""

import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import psycopg

from config.runtime import StartupError, binaries
from config.runtime.network import LOOPBACK, free_port
from config.runtime.secrets import stored_secret

NAME = "faultsheet"
_MARK = "--faultsheet.cluster="
_STOP_SECONDS = 30
_LOG_BYTES = 5_000_000
_SETTINGS = {"listen_addresses": LOOPBACK, "unix_socket_directories": "", "jit": "off", "log_checkpoints": "off"}
_THROWAWAY_SETTINGS = {"fsync": "off", "synchronous_commit": "off", "full_page_writes": "off"}


class EmbeddedDatabase:
    """The cluster in `folder`/postgres. Callers take turns: `config.runtime.folder` holds the locks."""

    def __init__(self, folder: Path, *, durable: bool = True) -> None:
        self.folder = folder
        self.cluster = folder / "postgres"
        self.log = folder / "postgres.log"
        self._durable = durable
        self._pid_file = self.cluster / "postmaster.pid"
        self._copy_note = folder / "postgres.programs"
        self._child: subprocess.Popen[bytes] | None = None

    @property
    def port(self) -> int:
        """The port of the running server."""
        return int(self._pid_file.read_bytes().splitlines()[3])

    @property
    def url(self) -> str:
        """The address of the running server."""
        return self._url(self.port, NAME)

    def process(self) -> psutil.Process | None:
        """The server that runs on this cluster, whoever started it."""
        # A pid file outlives a crash and travels with a copied folder, so its number alone proves nothing.
        process, command = self._named_in_pid_file()
        return process if command and self._identity() in command else None

    def start(self, port: int | None = None) -> None:
        """Starts the server, after ending one that a killed parent left behind. Creates the cluster if need be."""
        self.stop()
        programs = binaries.runnable(self._copy_note)
        try:
            if not self.cluster.exists():
                self._create_cluster(programs)
            self._check_cluster()
            self._run(programs, port)
            self._create_database()
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        process = self.process()
        if process is None and self._child and self._child.poll() is None:
            process = psutil.Process(self._child.pid)
        if process:
            with suppress(psutil.NoSuchProcess):
                self._shut_down(process)
        if self._child:
            self._child.wait()
            self._child = None
        binaries.discard_copy(self._copy_note)
        # PostgreSQL takes any live process of that number for its own. Only one started by hand may be.
        _, command = self._named_in_pid_file()
        if not (command and Path(command[0]).stem == "postgres" and not any(_MARK in word for word in command)):
            with suppress(FileNotFoundError, NotADirectoryError):
                self._pid_file.unlink()

    def _named_in_pid_file(self) -> tuple[psutil.Process | None, list[str]]:
        """The live process that the pid file names, and its command line."""
        with suppress(OSError, ValueError, IndexError, psutil.Error):
            process = psutil.Process(int(self._pid_file.read_bytes().splitlines()[0]))
            if process.status() != psutil.STATUS_ZOMBIE:
                return process, process.cmdline()
        return None, []

    def _url(self, port: int, database: str) -> str:
        password = stored_secret(self.folder / "postgres.password")
        return f"postgresql://{NAME}:{password}@{LOOPBACK}:{port}/{database}?sslmode=disable"

    def _identity(self) -> str:
        """A setting that marks the server's command line. It survives a move of the folder, and not a copy."""
        status = self.cluster.stat()
        return f"{_MARK}{status.st_dev}-{status.st_ino}"

    def _shut_down(self, process: psutil.Process) -> None:
        if sys.platform == "win32":
            command = [str(binaries.installed() / "bin" / "pg_ctl"), "stop", "--mode=fast", "-D"]
            subprocess.run(
                [*command, binaries.plain_name(self.cluster)], capture_output=True, **binaries.process_options()
            )
        else:
            process.send_signal(signal.SIGINT)  # PostgreSQL's "fast" shutdown: roll back, checkpoint, exit.
        deadline = time.monotonic() + _STOP_SECONDS
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                raise StartupError(f"The database (process {process.pid}) does not stop. See {self.log}.")
            time.sleep(0.01)

    def _create_cluster(self, programs: Path) -> None:
        # Built aside and then renamed, so that an interrupted first start leaves no half-made cluster.
        for abandoned in self.folder.glob("postgres.new-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        staging = self.folder / f"postgres.new-{time.time_ns()}"
        staging.mkdir(mode=binaries.PRIVATE_FOLDER)
        try:
            (staging / "password").write_text(stored_secret(self.folder / "postgres.password"), encoding="ascii")
            binaries.hand_over(staging)
            with binaries.reachable(staging) as (name, options):
                command = [
                    *(str(programs / "initdb"), "-D", f"{name}/cluster", "-U", NAME, f"--pwfile={name}/password"),
                    *("--auth=scram-sha-256", "--encoding=UTF8", "--locale=C"),
                    *("--locale-provider=builtin", "--builtin-locale=C.UTF-8"),
                    *([] if self._durable else ["--no-sync"]),
                ]
                result = subprocess.run(command, capture_output=True, **options)
            if result.returncode:
                raise StartupError(f"The database could not be created in {self.folder}: {_reason(result.stderr)}")
            (staging / "cluster").rename(self.cluster)
        finally:
            shutil.rmtree(staging, ignore_errors=True)

    def _check_cluster(self) -> None:
        version_file = self.cluster / "PG_VERSION"
        if not version_file.exists():
            raise StartupError(f"{self.cluster} is not a Faultsheet database. Choose another --data-dir.")
        if (version := version_file.read_text(encoding="ascii").strip()) != binaries.MAJOR_VERSION:
            raise StartupError(
                f"{self.cluster} was written by PostgreSQL {version}; this release has {binaries.MAJOR_VERSION}."
            )
        if not (self.folder / "postgres.password").exists():
            raise StartupError(f"postgres.password is missing from {self.folder}. Copy the whole data folder.")
        binaries.hand_over(self.cluster)
        if sys.platform != "win32":
            self.cluster.chmod(0o700)  # A copy often loses the mode, and PostgreSQL insists on it.

    def _run(self, programs: Path, port: int | None) -> None:
        # Someone may take the port first, and the children of a killed server need a moment to notice.
        for pause in (0, 0.5, 2):
            time.sleep(pause)
            self._launch(programs, port or free_port())
            if self._becomes_ready():
                return
        raise StartupError(f"The database did not start: {_reason(self.log.read_bytes())} (see {self.log})")

    def _launch(self, programs: Path, port: int) -> None:
        settings = {**_SETTINGS, **({} if self._durable else _THROWAWAY_SETTINGS), "port": port}
        flags = [self._identity(), *(f"--{key}={value}" for key, value in settings.items())]
        if self.log.exists() and self.log.stat().st_size > _LOG_BYTES:
            self.log.replace(self.log.with_suffix(".log.old"))
        with binaries.reachable(self.cluster) as (name, options), self.log.open("ab") as log:
            if sys.platform == "win32":
                # pg_ctl drops an administrator's rights, with which postgres.exe refuses to run.
                command = [str(programs / "pg_ctl"), "start", "-D", name, "-o", " ".join(flags)]
                subprocess.run([*command, "--wait", "--timeout=600"], stdout=log, stderr=log, **options)
            else:
                command = [str(programs / "postgres"), "-D", name, *flags]
                self._child = subprocess.Popen(command, stdout=log, stderr=log, **options)

    def _becomes_ready(self) -> bool:
        # No time limit: replaying the write-ahead log after a power cut takes as long as it takes.
        while self._child.poll() is None if self._child else self.process():
            with suppress(OSError):
                if self.process() and self._pid_file.read_bytes().rstrip().endswith(b"ready"):
                    return True
            time.sleep(0.01)
        return False

    def _create_database(self) -> None:
        try:
            with psycopg.connect(self._url(self.port, "postgres"), autocommit=True, connect_timeout=30) as connection:
                if not connection.execute("SELECT FROM pg_database WHERE datname = %s", [NAME]).rowcount:
                    connection.execute(f"CREATE DATABASE {NAME}")
        except psycopg.OperationalError as error:
            raise StartupError(f"The database in {self.folder} refused us: {_reason(str(error).encode())}") from error


def _reason(output: bytes) -> str:
    """The line of PostgreSQL's output that says what went wrong."""
    lines = output.decode(errors="replace").strip().splitlines()[-10:] or ["no message"]
    return next((line for line in reversed(lines) if any(w in line for w in ("FATAL", "PANIC", "error:"))), lines[-1])
