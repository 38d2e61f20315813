import hashlib
import json

import pytest

from apps.projects import chain
from apps.projects.ledger import writing
from apps.projects.models import Change


def test_a_client_can_check_the_chain_from_the_feed(api, project, worksheet):
    feed = api.get(f"projects/{project.pk}/changes/").json()
    previous = ""
    for number, entry in enumerate(feed["results"], 1):
        stated = entry.pop("hash")
        text = json.dumps(entry, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        assert (entry["format"], entry["number"], entry["previous"]) == (1, number, previous)
        assert (previous := hashlib.sha256(text.encode()).hexdigest()) == stated
    assert feed["revision"] == len(feed["results"]) == 5


@pytest.mark.parametrize("rehash", [False, True])
@pytest.mark.parametrize("number", [2, 4])
def test_the_first_altered_entry_is_named(project, number, rehash):
    change = Change.objects.get(project=project, number=number)
    change.body = change.body.replace("Owner", "Other")
    if rehash:
        change.hash = chain.digest(change.body)
    change.save()
    assert chain.first_broken(project) == number


def test_a_missing_entry_is_named(project):
    Change.objects.filter(project=project, number=3).delete()
    assert chain.first_broken(project) == 3


def test_a_write_that_fails_leaves_nothing(team, project):
    with pytest.raises(RuntimeError), writing(project.pk, team["editor"], "project.update") as writer:
        writer.update(writer.project, name="Half")
        writer.flush()
        raise RuntimeError
    project.refresh_from_db()
    assert (project.name, project.revision) == ("Test project", 4)


def test_the_page_shows_old_and_new_values_as_text(api, client_as, project, worksheet):
    api.edit(worksheet, (api.rows(worksheet)[0], "cause", "<script>x</script>"))
    page = client_as("viewer").get(f"/projects/{project.pk}/changes/").text
    assert "<del>Seeker fault</del>" in page
    assert "<ins>&lt;script&gt;x&lt;/script&gt;</ins>" in page
