import pytest

from apps.failures.loading import load_worksheets

from .pages import GridPage, pump_draft


@pytest.fixture
def pump(team, project):
    return load_worksheets(team["editor"], project, [pump_draft()])[0]


@pytest.fixture
def open_grid(open_page):
    def open_as(role, worksheet, query="", **options):
        return GridPage(open_page(role, worksheet.get_absolute_url() + query, **options))

    return open_as


@pytest.fixture
def stored(api):
    """What the server holds in these fields, row by row."""

    def read(worksheet, *fields):
        return [
            row[fields[0]] if len(fields) == 1 else tuple(row[key] for key in fields) for row in api.rows(worksheet)
        ]

    return read
