import hashlib
import json
import zipfile

from django.apps import apps
from django.core.management import call_command

from config.backup import container, restoring


def everything():
    """Every row of every model, read through the ORM and so by another road than a backup's."""
    models = [model for model in apps.get_models(include_auto_created=True) if model._meta.managed]
    return {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in models}


def wipe():
    call_command("flush", interactive=False, verbosity=0)


def restore(path, **options):
    with container.reading(path) as file:
        return restoring.restore(file, **options)


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(source, target, *, tables=None, sealed=True, **stated):
    """A copy with other tables' text or other entries in its manifest. `sealed` makes the checksums agree."""
    content = members(source)
    manifest = json.loads(content["manifest.json"])
    for table in manifest["tables"]:
        if (text := (tables or {}).get(table["name"])) is not None:
            content[f"tables/{table['name']}.copy"] = text
            if sealed:
                table.update(size=len(text), rows=text.count(b"\n"), sha256=hashlib.sha256(text).hexdigest())
    content["manifest.json"] = json.dumps(manifest | stated)
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in content.items():
            archive.writestr(name, data)
    return target
