"""Makes a project's rows those of a staged archive, touching only the rows that differ."""

from django.apps import apps
from django.db import models

from apps.dashboard.models import Memo
from apps.merging.models import Base
from apps.projects.models import Project
from apps.webhooks.models import Webhook

from . import contents
from .contents import Table
from .staging import Staged, column, keys_of, names, run

_ANALYSE_FROM = 2000


def add(staged: Staged) -> None:
    """Inserts the rows that are not here. It never overwrites one."""
    for table in staged.tables():
        real, key = names(table.model)
        columns = ", ".join(map(column, table.model._meta.concrete_fields))
        new = f"FROM {staged.name(table.model)} s WHERE NOT EXISTS (SELECT FROM {real} t WHERE t.{key} = s.{key})"
        if run(f"INSERT INTO {real} ({columns}) SELECT {columns} {new}") >= _ANALYSE_FROM:
            joined = (field for field in table.fields if field.primary_key or field.is_relation)
            run(f"ANALYZE (SKIP_LOCKED) {real} ({', '.join(map(column, joined))})")


def update(staged: Staged, shared: int) -> None:
    """A row that differs is deleted and inserted again, so that two can swap a value that must be unique."""
    for table in reversed(contents.tables().values()):  # a row is found through its parents, so it goes before them
        if table.model is not Project:
            _keep_withheld(staged, table)
            _delete_outdated(staged, table)
    settings = ", ".join(map(column, Project.logged_fields().values()))
    source = f"SELECT {settings} FROM {staged.name(Project)}"
    run(f"UPDATE {names(Project)[0]} SET ({settings}) = ({source}) WHERE id = %s", [staged.project])
    add(staged)
    _delete_orphans()
    Memo.objects.filter(project=staged.project).delete()
    # The numbers after `shared` now name other entries.
    Webhook.objects.filter(project=staged.project, cursor__gt=shared).update(cursor=shared)
    exported_here = Base.objects.filter(project=staged.project, up_to_change__gt=shared)
    own, parameters = keys_of(exported_here)
    arrived = f"SELECT digest FROM {staged.name(Base)} s"
    run(
        f"UPDATE {names(Base)[0]} SET up_to_change = %s WHERE digest IN ({own} EXCEPT {arrived})", [shared, *parameters]
    )


def check_constraints() -> None:
    """Now, and not at commit, where a failure could not be put into words. Old plans assume that tables are small."""
    run("DISCARD PLANS")
    run("SET CONSTRAINTS ALL IMMEDIATE")
    run("SET CONSTRAINTS ALL DEFERRED")


def _keep_withheld(staged: Staged, table: Table) -> None:
    if table.withheld and table.label in staged.counts:
        real, key = names(table.model)
        kept = ", ".join(f"{column(field)} = t.{column(field)}" for field in table.withheld)
        run(f"UPDATE {staged.name(table.model)} s SET {kept} FROM {real} t WHERE t.{key} = s.{key}")


def _delete_outdated(staged: Staged, table: Table) -> None:
    (real, key), (own, parameters) = names(table.model), keys_of(table.owned(staged.project))
    ours, theirs = (", ".join(f"{side}.{column(field)}" for field in table.fields) for side in "ts")
    twin = f"SELECT FROM {staged.name(table.model)} s WHERE s.{key} = t.{key}"
    if table.rule.accumulates:
        outdated = f"EXISTS ({twin} AND ROW({ours}) IS DISTINCT FROM ROW({theirs}))"
    else:
        outdated = f"NOT EXISTS ({twin} AND ROW({ours}) IS NOT DISTINCT FROM ROW({theirs}))"
    run(f"DELETE FROM {real} t WHERE t.{key} IN ({own}) AND {outdated}", parameters)


def _delete_orphans() -> None:
    """What stayed here and hung on a record that is now gone, such as a secret vote."""
    for model in filter(contents.stays, apps.get_models()):
        for field in model._meta.concrete_fields:
            if not isinstance(field, models.ForeignKey) or field.null or field.related_model is Project:
                continue
            if (table := contents.tables().get(field.related_model._meta.label)) and not table.rule.accumulates:
                parent = table.model._base_manager.filter(pk=models.OuterRef(field.attname))
                model._base_manager.filter(~models.Exists(parent)).delete()
