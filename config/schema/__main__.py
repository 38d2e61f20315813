"""`python -m config.schema` brings docs/openapi.json up to date, unless that would hide a breaking change."""

import argparse
import json
import os
from pathlib import Path

import django

from .comparing import breaking_changes
from .reading import Json

COPY = Path(__file__).parents[2] / "docs" / "openapi.json"


def as_text(value: object, depth: int = 3) -> str:
    """One line for each operation and each component: a third of the indented size, and a diff names what changed."""
    if not (depth and value and isinstance(value, dict)):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    lines = (f"{json.dumps(key)}: {as_text(part, depth - 1)}" for key, part in value.items())
    return "{\n" + ",\n".join(lines) + "\n}"


def update(copy: Path, document: Json, *, breaking: bool = False) -> None:
    changes = breaking_changes(json.loads(copy.read_text(encoding="utf-8")), document) if copy.exists() else []
    if changes and not breaking:
        raise SystemExit("\n".join([*changes, "These would break clients. Undo them, or pass --breaking."]))
    copy.write_text(as_text(document) + "\n", encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m config.schema", description=__doc__)
    parser.add_argument("--breaking", action="store_true", help="accept changes that would break a client")
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django.setup()
    from .serving import document

    update(COPY, document("en"), breaking=options.breaking)
    print(f"Wrote {COPY}")


if __name__ == "__main__":
    main()
