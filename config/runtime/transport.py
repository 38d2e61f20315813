"""Kombu's filesystem transport, made safe for a reader that polls quickly.

Kombu writes a message under its final name, so the reader can take it while it is still empty, and it passes each
message through the system's temporary folder. Here a message appears whole and stays in the queue's folder.
"""

import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    # Without fan-out no routing table is shared on disk.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    @property
    def folder(self) -> Path:
        folder = Path(self.data_folder_in)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    # Kombu's two base classes name the second parameter differently.
    def _put(self, queue: str, message: dict[str, Any], **kwargs: Any) -> None:  # type: ignore[override]
        partial = self.folder / f"{time.time_ns()}_{uuid.uuid4().hex}.part"
        partial.write_text(dumps(message), encoding="utf-8")
        partial.replace(partial.with_suffix(f".{queue}.msg"))

    def _get(self, queue: str, timeout: float | None = None) -> dict[str, Any]:
        for path in sorted(self.folder.glob(f"*.{queue}.msg")):
            # Another worker may be quicker, and a power cut may have emptied the file. Jobs are queued again.
            with suppress(OSError, ValueError):
                message = path.read_bytes()
                path.unlink()
                return loads(message)
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
