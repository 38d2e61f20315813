"""Runs every benchmark, or the named ones, one after another and each in a process of its own.

Run: .venv/bin/python -m benchmarks [NAME ...]
"""

import argparse
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

import psutil

FOLDER = Path(__file__).resolve().parent


def names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("[a-z]*.py") if path.stem != "harness")


def run(name: str) -> bool:
    print(f"\n== {name}", flush=True)
    began = time.monotonic()
    psutil.cpu_times_percent()
    status = subprocess.call([sys.executable, "-m", f"benchmarks.{name}"], cwd=FOLDER.parent)
    stolen = getattr(psutil.cpu_times_percent(), "steal", 0)  # what a virtual machine's host kept for others
    print(f"-- {'failed' if status else 'done'} in {time.monotonic() - began:.0f} s, {stolen:.0f} % stolen", flush=True)
    return status == 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Runs the benchmarks.")
    parser.add_argument("chosen", nargs="*", metavar="NAME", help=", ".join(names()))
    chosen = parser.parse_args().chosen or names()
    if unknown := sorted(set(chosen) - set(names())):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    memory = psutil.virtual_memory().total / 2**30
    print(f"{platform.system()}, Python {platform.python_version()}, {os.cpu_count()} cores, {memory:.0f} GB")
    failed = [name for name in chosen if not run(name)]
    if failed:
        print(f"\nFailed: {', '.join(failed)}")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
