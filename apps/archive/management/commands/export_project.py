import os
import tempfile
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.archive import exporting
from apps.projects.models import Project


class Command(BaseCommand):
    help = "Write a project, its history and its files as one archive."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("project", metavar="PROJECT", help="its name or id")
        parser.add_argument("file", type=Path, metavar="FILE", help="such as pump.faultsheet")
        parser.add_argument("--overwrite", action="store_true", help="replace FILE if it exists")

    def handle(self, *args: Any, project: str, file: Path, overwrite: bool, **options: Any) -> None:
        found = [pk for pk, name in Project.objects.values_list("pk", "name") if project in (name, str(pk))]
        if not found:
            raise CommandError(f"There is no project called {project}.")
        if len(found) > 1:
            raise CommandError(f"Several projects have this name. Give one of their ids: {', '.join(map(str, found))}.")
        if file.exists() and not overwrite:
            raise CommandError(f"{file} exists. Add --overwrite to replace it.")
        try:
            # The file gets its name only once it is whole.
            with tempfile.TemporaryDirectory(dir=file.parent, prefix=".archive-") as folder:
                partial = Path(folder, "partial")
                partial.touch(0o600)
                with partial.open("w+b") as target:
                    about = exporting.write(found[0], target)
                    target.flush()
                    os.fsync(target.fileno())
                partial.replace(file)
        except OSError as error:
            raise CommandError(f"{file} cannot be written: {error.strerror}.") from error
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        for warning in about["warnings"]:
            self.stderr.write(warning)
        self.stdout.write(f"Wrote {file}: {about['name']}, up to change {about['revision']}, {about['size']:,} bytes.")
        self.stdout.write(f"SHA-256 {about['sha256']}")
