import pytest

from apps.failures.models import Worksheet
from tests.exchange.test_forms import boxes, opened
from tests.exchange.transfers import exported, imported, result_of


@pytest.mark.parametrize("form", ["defence", "aiag-4", "aiag-vda"])
def test_a_form_is_signed_by_the_revision_and_a_copy_of_it_is_not(eager_jobs, released, api, project, form):
    result = result_of(api, api.post(f"revisions/{released['id']}/exports/", {"format": "xlsx", "form": form}))
    content = api.get(result["url"]).getvalue()
    found = boxes(opened(content).active)
    assert found["Revision"].startswith("1 · Released")
    assert (found["Approved by"].split()[0], found["SHA-256"]) == ("Reviewer", released["digest"])
    copy = Worksheet.objects.get(pk=imported(api, project, content, "a.xlsx")["worksheets"][0])
    found = boxes(opened(exported(api, copy, "xlsx", form=form)).active)
    assert (found["Approved by"], "SHA-256" in found, "Submitted by" in found) == ("", False, False)
