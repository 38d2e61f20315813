"""One database plays both installations: `forget` turns it from one into the other."""

import hashlib
import io
import json
import zipfile

from django.apps import apps
from django.db import connection, transaction

from apps.archive import contents, exporting
from apps.archive.importing import import_archive
from apps.projects import chain


def exported(project):
    file = io.BytesIO()
    exporting.write(project.pk, file)
    return file.getvalue()


def imported(user, content, **options):
    return import_archive(user, io.BytesIO(content), "project.faultsheet", **options)


def forget(project):
    """Removes every trace of a project but its people."""
    models = [model for model in apps.get_models() if contents.path_of(model) is not None]
    with transaction.atomic():
        contents.tables()["csp.Snapshot"].owned(project.pk).delete()
        for model in sorted(models, key=lambda each: -len(contents.path_of(each))):
            contents.rows_of(model, project.pk)._raw_delete(connection.alias)


def stored(project):
    """Every value that should travel, read by the ORM and not as the archive writes it."""
    found = {}
    for label, table in contents.tables().items():
        names = [field.name for field in table.fields if label != "projects.Project" or field.name not in HEAD]
        found[label] = list(table.travelling(project.pk).order_by("pk").values(*names))
    return found


HEAD = ("revision", "head")


def bodies(project):
    return list(project.changes.order_by("number").values_list("body", flat=True))


class Opened:
    """An archive's parts to alter. `packed` mends the digests, as anyone who has the file could."""

    def __init__(self, content):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        self.manifest = json.loads(self.parts.pop("manifest.json"))
        self.log = [json.loads(line) for line in self.parts["log.jsonl"].splitlines()]

    def rows(self, label):
        lines = self.parts[f"tables/{label}.jsonl"].splitlines()
        return [dict(zip(self.manifest["tables"][label], json.loads(line), strict=True)) for line in lines]

    def put(self, label, rows):
        self.manifest["tables"][label] = list(rows[0])
        self.parts[f"tables/{label}.jsonl"] = "".join(json.dumps(list(row.values())) + "\n" for row in rows).encode()
        return self

    def change(self, label, **values):
        first, *others = self.rows(label)
        return self.put(label, [first | values, *others])

    def append(self, **values):
        """Adds an entry to the log that is properly chained."""
        last = self.log[-1]
        self.log.append(last | {"number": last["number"] + 1, "previous": self.manifest["head"]} | values)
        body = chain.canonical(self.log[-1])
        self.parts["log.jsonl"] += body.encode() + b"\n"
        head = {"revision": len(self.log), "head": chain.digest(body)}
        self.manifest |= head
        return self.change("projects.Project", **head)

    def packed(self, *, mend=True):
        digests = {name: hashlib.sha256(content).hexdigest() for name, content in self.parts.items()}
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("manifest.json", json.dumps(self.manifest | ({"sha256": digests} if mend else {})))
            for name, content in self.parts.items():
                archive.writestr(name, content)
        return file.getvalue()
