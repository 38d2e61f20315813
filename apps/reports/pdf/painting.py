"""Has pages painted by typst. It keeps all that it has laid out in memory, so each part gets a new process."""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from time import monotonic

from .fonts import folder

_PAINTER = Path(__file__).with_name("painter.py")
_TICK_SECONDS, _MOST_SECONDS = 0.25, 300


def paint(data: bytes, *, system_fonts: bool, tick: Callable[[], None]) -> bytes:
    """`tick` is called while waiting; if it raises, the child is ended. An orphan ends with its part."""
    command = [sys.executable, "-P", str(_PAINTER), str(folder()), *["--system-fonts"] * system_fonts]
    deadline, pipe = monotonic() + _MOST_SECONDS, subprocess.PIPE
    # `communicate` cannot go on writing after a timeout, so a thread waits for it.
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child, ThreadPoolExecutor(1) as thread:
        try:
            answer = thread.submit(child.communicate, data)
            tick()
            while not wait([answer], _TICK_SECONDS).done:
                tick()
                if monotonic() > deadline:
                    raise TimeoutError(f"typst did not finish a part in {_MOST_SECONDS} s")
        finally:
            child.kill()
    content, errors = answer.result()
    if child.returncode:
        raise RuntimeError(f"typst ended with {child.returncode}: {errors.decode(errors='replace')[-2000:]}")
    return content
