#!/usr/bin/env python3
"""Runs Faultsheet from a checkout, with nothing but Python installed.

    python3 run.py                  install into .venv, then serve
    python3 run.py test [ARGS]      install what the tests need, then run pytest
    python3 run.py COMMAND [ARGS]   any `faultsheet` command; --help lists them

This file uses only the standard library, and only syntax that an old Python can read far enough to be told so.
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

if not (3, 11) <= sys.version_info[:2] <= (3, 13):
    sys.exit(f"Faultsheet needs Python 3.11, 3.12 or 3.13, and this is {sys.version.split()[0]}.")

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
#: Exists while .venv is being changed. Found at a start, it means that the change was cut short.
UNFINISHED = VENV / "faultsheet-unfinished"
VENV_PROBE = "import sys; sys.exit(sys.prefix == sys.base_prefix or not (3, 11) <= sys.version_info[:2] <= (3, 13))"


def main(words: list[str]) -> int:
    if words[:1] == ["test"]:
        install("requirements-dev.txt")
        os.chdir(ROOT)
        return hand_over(["pytest", *parallel_options(words[1:]), *words[1:]])
    install("requirements.txt")
    return hand_over(["config", *words])


def parallel_options(words: list[str]) -> list[str]:
    """Two workers pay off on the whole suite, and not on a chosen few tests or under a debugger."""
    chosen = any(word.startswith(("-n", "-k", "-s", "-p", "--pdb", "--lf", "--co", "tests")) for word in words)
    return [] if chosen or (os.cpu_count() or 1) < 2 else ["-n", "2", "--dist", "worksteal"]


def install(requirements: str) -> None:
    if is_installed(requirements):
        return
    with Path(__file__).open("rb") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)  # A second start waits for the first one's installation.
        if is_installed(requirements):
            return
        if UNFINISHED.exists() or not succeeds([str(PYTHON), "-I", "-c", VENV_PROBE]):
            create_venv()
        say(f"Installing {requirements} into {VENV}. The first time takes a minute or two.")
        UNFINISHED.touch()
        command = [*pip(), "install", "--quiet", "--disable-pip-version-check", "-r", str(ROOT / requirements)]
        status = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr)
        if status >= 0:  # pip ended by itself, and so left no package half written.
            UNFINISHED.unlink()
        if status:
            sys.exit("The installation failed; pip says why above. Without internet, see docs/deployment.md.")
        # The tests' list includes the server's.
        for name in {requirements, "requirements.txt"}:
            stamp(name).write_text(fingerprint(name), encoding="ascii")


def is_installed(requirements: str) -> bool:
    if UNFINISHED.exists() or not PYTHON.exists() or not stamp(requirements).exists():
        return False
    return stamp(requirements).read_text(encoding="ascii") == fingerprint(requirements)


def stamp(requirements: str) -> Path:
    return VENV / f"faultsheet-{requirements}.sha256"


def fingerprint(requirements: str) -> str:
    """Changes with the list, and when the system's Python is replaced under .venv."""
    return hashlib.sha256((ROOT / requirements).read_bytes() + os.fsencode(PYTHON.resolve())).hexdigest()


def create_venv() -> None:
    say(f"Creating {VENV}")
    if not succeeds([sys.executable, "-m", "venv", "--clear", "--without-pip", str(VENV)]):
        sys.exit(f"Cannot create {VENV}. Check that you may write to {ROOT} and that Python has its venv module.")


def pip() -> list[str]:
    own = [str(PYTHON), "-m", "pip"]
    if succeeds([*own, "--version"]) or succeeds([str(PYTHON), "-m", "ensurepip"]):
        return own
    # Debian and Ubuntu ship Python without ensurepip. There the system's pip can fill the environment instead.
    borrowed = [sys.executable, "-m", "pip", "--python", str(PYTHON)]
    if succeeds([*borrowed, "--version"]):
        return borrowed
    package = f"python3.{sys.version_info[1]}-venv"
    sys.exit(f"This Python has neither ensurepip nor pip. On Debian or Ubuntu: sudo apt install {package}")


def succeeds(command: list[str]) -> bool:
    try:
        return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0
    except OSError:
        return False


def hand_over(module_and_words: list[str]) -> int:
    """Becomes the program, so that signals and the exit status are its own."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(PYTHON), "-P", "-m", *module_and_words]
    if sys.platform != "win32":
        os.execv(PYTHON, command)
    # Windows has no exec. Ctrl-C reaches the child by itself, and we wait for its clean-up.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def say(text: str) -> None:
    """Writes to stderr, because stdout may be a token or JSON."""
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit(f"Cannot prepare {VENV}: {error}")
