"""`faultsheet health`: asks a running server or worker whether it can do its work. It is quick, and loads no Django."""

import http.client
import socket
import time
from pathlib import Path

from config.runtime import StartupError

PULSE_SECONDS = 5
_SILENCE_SECONDS = 6 * PULSE_SECONDS


def pulse_file(folder: Path) -> Path:
    """What a connected worker keeps touching. Containers that share a folder have one each."""
    return folder / "locks" / f"worker-{socket.gethostname()}.pulse"


def check_worker(folder: Path) -> None:
    try:
        silence = time.time() - pulse_file(folder).stat().st_mtime
    except OSError:
        raise StartupError(f"No worker on {folder} is connected to its queue.") from None
    if silence > _SILENCE_SECONDS:
        raise StartupError(f"The worker on {folder} has been silent for {silence:.0f} s.")


def check_server(host: str, port: int, allowed_hosts: str) -> None:
    # The server refuses a name that it was not given, even from this machine.
    name = allowed_hosts.partition(",")[0].strip().lstrip(".*") or "localhost"
    connection = http.client.HTTPConnection(host, port, timeout=5)
    try:
        connection.request("GET", "/healthz", headers={"Host": name})
        status = connection.getresponse().status
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise StartupError(f"No server answers on port {port}: {getattr(error, 'strerror', '') or error}") from error
    finally:
        connection.close()
    if status != 200:
        cause = ", because it cannot reach its database" if status == 503 else ""
        raise StartupError(f"The server on port {port} answers with status {status}{cause}.")
