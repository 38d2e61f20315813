"""Makes a backup of the demo for tests/backup/files, which every later release must open.

Run: .venv/bin/python -m tests.backup.making NAME [--checkout FOLDER] [--language ko]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.config.servers import COMMAND, ROOT, environment

FILES = Path(__file__).with_name("files")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("name")
    parser.add_argument("--checkout", type=Path, default=ROOT, help="of the release that is to store the data")
    parser.add_argument("--language", choices=["en", "ko"], default="en")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        ours = environment(FAULTSHEET_DATA_DIR=str(Path(folder, "data")))
        storing = [sys.executable, "-P", Path(__file__).with_name("storing.py")]
        theirs = {**ours, "PYTHONPATH": str(arguments.checkout.resolve()), "DJANGO_SETTINGS_MODULE": "config.settings"}
        subprocess.run([*storing, FILES / f"{arguments.name}.json", arguments.language], env=theirs, check=True)
        subprocess.run([*COMMAND, "backup", FILES / f"{arguments.name}.zip", "--replace"], env=ours, check=True)


if __name__ == "__main__":
    main()
