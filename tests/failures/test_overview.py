from django.core.cache import cache
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.frozen import freeze
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating
from apps.failures.rows import read_summaries


def load(team, project, *severities):
    def rows(severity):
        rated = {"severity": severity, "cause": "Wear", "occurrence": 5, "detection": 4}
        mended = RowDraft(
            failure_mode="Leaks", **rated, actions=[ActionDraft(text="Coat", rating=Rating(occurrence=2))]
        )
        return [mended, RowDraft(failure_mode="Sticks", **rated), RowDraft(failure_mode="Unrated")]

    return load_worksheets(team["editor"], project, [WorksheetDraft(f"S {each}", rows(each)) for each in severities])


def test_each_worksheet_keeps_its_own_totals_when_read_together_or_frozen(team, project):
    sheets = load(team, project, 3, 8)
    together = read_summaries(sheets)
    for sheet, severity in zip(sheets, (3, 8), strict=True):
        for totals in (together[sheet.pk], freeze(sheet).summary):
            assert (totals.rows, totals.rated_rows) == (3, 2)
            sums = (totals.rpn_sum, totals.rpn_sum_after, totals.rpn_sum_achieved)
            assert sums == (severity * 40, severity * 28, severity * 40)


def test_the_overview_makes_no_query_for_each_worksheet(team, project, client_as):
    client = client_as("editor")

    def queries():
        cache.clear()
        with CaptureQueriesContext(connection) as made:
            assert client.get(f"/projects/{project.pk}/").status_code == 200
        return [each["sql"] for each in made]

    load(team, project, 2)
    queries()
    few = queries()
    load(team, project, 3, 4, 5, 6)
    many = queries()
    assert len(many) == len(few)
