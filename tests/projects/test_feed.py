from apps.projects import feed


def test_the_feed_filters_and_says_how_far_it_has_read(api, team, project, worksheet, monkeypatch):
    row = api.rows(worksheet)[0]
    edited = api.edit(worksheet, (row, "occurrence", 1)).json()["change"]["operations"][0]["id"]

    def read(query):
        page = api.get(f"projects/{project.pk}/changes/?{query}").json()
        return [each["number"] for each in page["results"]], page["reached"]

    # 1 made the project, 2 to 4 added members, 5 loaded the worksheet, 6 edited it.
    assert read("action=member") == ([2, 3, 4], 6)
    assert read("action=member&limit=2") == ([2, 3], 3)
    assert read("action=member&limit=1&after=3") == ([4], 6)
    assert read("action=project.create,cells") == ([1, 6], 6)
    assert read(f"author={team['editor'].pk}") == read(f"scope={worksheet.pk}") == ([5, 6], 6)
    assert read(f"record={edited}&after=5") == ([6], 6)
    assert read("after=1&until=3") == ([2, 3], 3)
    assert read("action=csp.stage") == read(f"after={10**30}&until={10**31}") == ([], 6)
    monkeypatch.setattr(feed, "PAGE_BYTES", 1)
    assert read("after=1") == ([2], 2)
    for query in ("action=membr", "scope=1", "until=-1", "action=%00"):
        assert list(api.get(f"projects/{project.pk}/changes/?{query}").json()) == [query.split("=")[0]]
