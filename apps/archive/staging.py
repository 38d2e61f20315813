"""An archive's records in temporary tables, where they are checked before anything real is touched.

Every name in the SQL here comes from our own models. The archive only chooses among them.
"""

from collections.abc import Iterable, Iterator
from typing import Any
from uuid import UUID

import orjson
from django.db import connection, models
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.functions.methods.outline import MAX_DEPTH
from apps.projects.models import Project, StoredFile

from . import contents, values
from .container import Archive, damaged, refusal, table_part, too_new
from .contents import Table

quote = connection.ops.quote_name


def run(sql: str, parameters: Iterable[Any] = ()) -> int:
    """The number of rows that it found or wrote."""
    with connection.cursor() as cursor:
        cursor.execute(sql, list(parameters))
        return cursor.rowcount


def keys_of(rows: QuerySet[Any]) -> tuple[str, tuple[Any, ...]]:
    return rows.order_by().values("pk").query.get_compiler(connection=connection, elide_empty=False).as_sql()


def names(model: type[models.Model]) -> tuple[str, str]:
    """Of its table and its key, quoted."""
    return quote(model._meta.db_table), column(model._meta.pk)


def column(field: models.Field) -> str:
    return quote(str(field.column))


class Staged:
    """Lives inside one transaction."""

    def __init__(self, archive: Archive, people: set[str]) -> None:
        self.project: UUID = archive.manifest["project"]
        #: The number of rows, by label, of each table that has any.
        self.counts: dict[str, int] = {}
        self._archive, self._people = archive, people

    def name(self, model: type[models.Model]) -> str:
        """What to select the staged rows from."""
        if model._meta.label in self.counts:
            return quote(f"staged_{model._meta.db_table}")
        return f"(SELECT * FROM {names(model)[0]} WHERE false)"

    def tables(self) -> list[Table]:
        return [table for label, table in contents.tables().items() if label in self.counts]

    def load(self) -> None:
        for label, columns in self._archive.manifest["tables"].items():
            if label not in contents.tables():
                raise too_new(label)
            self._copy(contents.tables()[label], columns)
        about = self._archive.manifest
        same = f"SELECT FROM {self.name(Project)} s WHERE (id, revision, head) = (%s, %s, %s)"
        if self.counts.get(Project._meta.label) != 1 or not run(same, [self.project, about["revision"], about["head"]]):
            raise damaged(table_part(Project._meta.label))
        for table in self.tables():
            self._check_references(table)
        untrue = "sha256 <> encode(sha256(content), 'hex') OR size <> length(content) OR expires_at IS NOT NULL"
        if run(f"SELECT FROM {self.name(StoredFile)} s WHERE {untrue} LIMIT 1"):
            raise damaged(table_part(StoredFile._meta.label))

    def drop(self) -> None:
        run(f"DROP TABLE staged_ids, {', '.join(self.name(table.model) for table in self.tables())}")

    def _copy(self, table: Table, columns: list[str]) -> None:
        known = {field.name: field for field in table.fields}
        for name in columns:
            if name not in known:
                raise too_new(f"{table.label}.{name}")
        given = [known[name] for name in columns]
        absent = [field for field in table.model._meta.concrete_fields if field not in given]
        if table.model._meta.pk in absent or len(set(columns)) < len(columns):
            raise damaged(table_part(table.label))
        defaults = [values.default_of(field) for field in absent]
        self.counts[table.label] = 0
        (real, key), staged = names(table.model), self.name(table.model)
        run(f"CREATE TEMPORARY TABLE {staged} (LIKE {real} INCLUDING CONSTRAINTS)")
        statement = f"COPY {staged} ({', '.join(map(column, given + absent))}) FROM STDIN"
        with connection.cursor() as cursor, cursor.copy(statement) as copy:
            for row in self._rows(table, given):
                copy.write_row(row + defaults)
                self.counts[table.label] += 1
        run(f"ALTER TABLE {staged} ADD PRIMARY KEY ({key})")

    def _rows(self, table: Table, fields: list[models.Field]) -> Iterator[list[Any]]:
        part, checks = table_part(table.label), [values.check_for(field) for field in fields]
        people = [at for at, field in enumerate(fields) if contents.is_person(field)]
        binary = [at for at, field in enumerate(fields) if isinstance(field, models.BinaryField)]
        for number, line in enumerate(self._archive.lines(part), 1):
            try:
                row = [check(value) for check, value in zip(checks, orjson.loads(line), strict=True)]
            except (ValueError, TypeError) as error:
                raise damaged(f"{part}:{number}") from error
            if people and any(row[at] and row[at] not in self._people for at in people):
                raise damaged(f"{part}:{number}")
            for at in binary:
                row[at] = self._archive.file(row[at])
                if table.model is not StoredFile:
                    self._archive.check_packed(row[at], f"{part}:{number}")
            yield row

    def _check_references(self, table: Table) -> None:
        """Every foreign key leads to a row of the archive, and so, in the end, to its project."""
        path, staged = contents.path_of(table.model) or (), self.name(table.model)
        for field in table.fields:
            if not isinstance(field, models.ForeignKey) or contents.is_person(field):
                continue
            # A key with no constraint may outlive what it names. `check_apart` keeps it out of other projects.
            if not field.db_constraint and field not in path:  # type: ignore[attr-defined]
                continue
            own, target, key = column(field), self.name(field.related_model), names(field.related_model)[1]
            dangling = f"s.{own} IS NOT NULL AND NOT EXISTS (SELECT FROM {target} t WHERE t.{key} = s.{own})"
            if run(f"SELECT FROM {staged} s WHERE {dangling} LIMIT 1") or (
                field.related_model is table.model and self._rooted(table, own) != self.counts[table.label]
            ):
                raise damaged(f"{table_part(table.label)} ({field.name})")

    def _rooted(self, table: Table, parent: str) -> int:
        """How many nodes of a tree are neither in a loop nor too deep."""
        staged, key = self.name(table.model), names(table.model)[1]
        roots = f"SELECT {key}, 1 FROM {staged} WHERE {parent} IS NULL"
        children = f"SELECT s.{key}, depth + 1 FROM {staged} s JOIN tree ON s.{parent} = tree.id WHERE depth < %s"
        return run(f"WITH RECURSIVE tree (id, depth) AS ({roots} UNION ALL {children}) SELECT FROM tree", [MAX_DEPTH])

    def check_apart(self, logged: set[str]) -> None:
        """Nothing that the records or the log name may be another project's, or have been so before it was deleted."""
        run("CREATE TEMPORARY TABLE staged_ids (id uuid)")
        with connection.cursor() as cursor, cursor.copy("COPY staged_ids FROM STDIN") as copy:
            copy.write("".join(f"{pk}\n" for pk in logged))
        for table in self.tables():
            loose = (each for each in table.fields if contents.is_id(each) and not getattr(each, "db_constraint", 0))
            if listed := ", ".join(map(column, loose)):
                run(f"INSERT INTO staged_ids SELECT DISTINCT unnest(ARRAY[{listed}]) FROM {self.name(table.model)}")
        run("ANALYZE staged_ids")
        for table in contents.tables().values():
            (real, key), (own, parameters) = names(table.model), keys_of(table.owned(self.project))
            by_id = contents.is_id(table.model._meta.pk)
            named = "SELECT id FROM staged_ids" if by_id else f"SELECT {key} FROM {self.name(table.model)} s"
            if run(f"SELECT {key} FROM {real} WHERE {key} IN ({named}) EXCEPT ({own}) LIMIT 1", parameters):
                raise _entangled()
        elsewhere = "SELECT unnest(records) FROM projects_change WHERE project_id <> %s"
        if run(f"SELECT FROM staged_ids WHERE id IN ({elsewhere}) LIMIT 1", [self.project]):
            raise _entangled()


def _entangled() -> Exception:
    return refusal(_("The archive names records that belong to another project here, so it was not imported."))
