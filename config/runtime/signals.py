"""Makes every polite way of ending a process behave like Ctrl-C."""

import signal
from collections.abc import Callable


def on_stop(action: Callable[[], object]) -> None:
    """Calls `action` on Ctrl-C, SIGTERM, Ctrl-Break and a closed terminal (unless started under nohup)."""
    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and not (name == "SIGHUP" and signal.getsignal(number) is signal.SIG_IGN):
            signal.signal(number, lambda *_: action())


def interrupt() -> None:
    raise KeyboardInterrupt


def interrupt_once() -> None:
    """Interrupts, and lets the clean-up finish however often the key is pressed again."""
    on_stop(lambda: None)
    raise KeyboardInterrupt
