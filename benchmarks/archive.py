"""A project's archive out and in, beside Django's own serializer and the import of the same rows from a spreadsheet.

Run: .venv/bin/python -m benchmarks.archive [ROWS]
"""

import io
import sys

from .exchange import import_file, timed
from .harness import Api, serving, write_xlsx


def main() -> None:
    size = int(sys.argv[1]) if sys.argv[1:] else 10_000
    with serving() as server:
        from django.core import serializers

        from apps.archive import contents, exporting
        from apps.archive.importing import import_archive
        from apps.failures.models import Worksheet
        from apps.projects.services import update_project
        from tests.archive.helpers import forget

        user, token = server.user("owner")
        sheet = write_xlsx(server.folder / "dfmea.xlsx", size)
        print(f"{size:,} rows")
        with timed("importing them from xlsx"):
            project = Worksheet.objects.get(pk=import_file(Api(server, token), sheet)["worksheets"][0]).project
        with timed("Django's serializer, on the same records"):
            for table in contents.tables().values():
                serializers.serialize("jsonl", table.travelling(project.pk).iterator())
        first, second = io.BytesIO(), io.BytesIO()
        with timed("exporting the archive"):
            about = exporting.write(project.pk, first)
        print(f"  {about['size'] / 2**20:.1f} MB, with the spreadsheet in it")
        update_project(user, project, name="Renamed")
        exporting.write(project.pk, second)
        forget(project)
        with timed("importing it as a new project"):
            import_archive(user, first, "first")
        with timed("bringing that up to date"):
            assert import_archive(user, second, "second").applied


if __name__ == "__main__":
    main()
