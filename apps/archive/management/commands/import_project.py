from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from apps.accounts.models import User
from apps.archive.importing import import_archive
from apps.web.errors import Conflict


class Command(BaseCommand):
    help = "Import a project's archive, as a new project or to bring one up to date."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--owner", required=True, metavar="USER", help="who owns the project, or is to own it")
        parser.add_argument("--preview", action="store_true", help="verify the archive and write nothing")

    def handle(self, *args: Any, file: Path, owner: str, preview: bool, **options: Any) -> None:
        user = User.objects.filter(username=User.normalize_username(owner), is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active user named {owner}.")
        try:
            with file.open("rb") as source:
                arrival = import_archive(user, source, file.name, preview=preview)
        except OSError as error:
            raise CommandError(f"{file} cannot be read: {error.strerror}.") from error
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        except (Conflict, PermissionDenied) as error:
            raise CommandError(str(error)) from error
        self.stdout.write(f"{arrival.name} ({arrival.project}), up to change {arrival.revision}.")
        self.stdout.write(f"SHA-256 {arrival.sha256}")
        done = f"Imported {arrival.new_changes} changes." if arrival.applied else "Nothing was written."
        self.stdout.write(f"{arrival.outcome.label} {done}")
