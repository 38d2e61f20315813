"""A worker's sign of life, which `faultsheet health --worker` reads."""

from contextlib import suppress
from typing import Any

from celery import bootsteps

from config import paths
from config.runtime.health import PULSE_SECONDS, pulse_file


class Pulse(bootsteps.StartStopStep):
    """Beats on the timer of the loop that takes messages, so it ends when that loop hangs or loses the queue."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _beating: Any = None

    def start(self, parent: Any) -> None:
        _beat()
        self._beating = parent.timer.call_repeatedly(PULSE_SECONDS, _beat)

    def stop(self, parent: Any) -> None:
        if self._beating:
            self._beating.cancel()
        with suppress(OSError):
            pulse_file(paths.data_dir()).unlink()


def _beat() -> None:
    with suppress(OSError):  # A full disk shows as silence, and must not stop the jobs.
        pulse_file(paths.data_dir()).touch()
