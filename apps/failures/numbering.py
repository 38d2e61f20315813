from collections.abc import Iterable
from uuid import UUID

from django.db import connection

_NUMBERS = """
    SELECT id::text, number FROM (
        SELECT id, row_number() OVER (PARTITION BY worksheet_id ORDER BY position, id) AS number
        FROM failures_row WHERE worksheet_id = ANY(%s::uuid[])
    ) AS numbered WHERE id IN (SELECT unnest(%s::uuid[]))
"""


def row_numbers(worksheets: Iterable[UUID], rows: Iterable[UUID | str]) -> dict[str, int]:
    """The number that the grid shows beside each of these rows, by its id. A deleted row has none."""
    with connection.cursor() as cursor:
        cursor.execute(_NUMBERS, [list(set(worksheets)), list(set(map(str, rows)))])
        return dict(cursor.fetchall())
