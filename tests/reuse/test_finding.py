import random
import re
import unicodedata

import pytest

from apps.failures.drafts import ActionDraft
from apps.projects.services import remove_member
from apps.reuse import suggesting
from apps.reuse.methods.terms import terms_of

#: What a two-set keyboard shows after each key.
STAGES = {
    "베어링 마모": "ㅂ 베 벵 베어 베얼 베어리 베어링 베어링ㅁ 베어링마 베어링맘 베어링마모",
    "과열": "ㄱ 고 과 광 과여 과열",
    "밀봉 훼손": "미 밀 밃 밀보 밀봉 밀봉ㅎ 밀봉후 밀봉훼 밀봉휏 밀봉훼소",
    "긁힘": "그 글 긁 긁ㅎ 긁히",
}


def suggested(api, q, field="cause", **more):
    answer = api.get("suggestions/", {"field": field, "q": q, **more})
    assert answer.status_code == 200, answer.text
    return answer.json()["results"]


def texts(*args, **more):
    return [each["text"] for each in suggested(*args, **more)]


def hits(api, q, **more):
    answer = api.get("search/", {"q": q, **more})
    assert answer.status_code == 200, answer.text
    return [[cell["text"] for cell in hit["cells"]] for hit in answer.json()["results"]]


def test_every_stage_of_typing_finds_its_text_alone(api, project, load):
    load(project, *({"cause": f"{text}."} for text in STAGES))
    for text, stages in STAGES.items():
        for typed in stages.split():
            found = texts(api, typed)
            assert f"{text}." in found and (len(found) == 1 or typed == "ㄱ"), typed
    assert texts(api, "벵 ") == texts(api, "베엄") == []


def test_a_final_consonant_may_begin_the_next_syllable():
    chance = random.Random(5)
    for _ in range(300):
        first, second = (chr(0xAC00 + 28 * chance.randrange(399)) for _ in range(2))
        initial = unicodedata.name(unicodedata.normalize("NFD", second)[0])
        if not initial.endswith(("SSANGTIKEUT", "SSANGPIEUP", "SSANGCIEUC")):  # these never end a syllable
            typed = unicodedata.normalize("NFC", first + unicodedata.lookup(initial.replace("CHO", "JONG")))
            assert re.fullmatch(terms_of(typed, typing=True)[0].regex, first + second)


@pytest.mark.parametrize("sample", [1500, 4])
def test_ranking_and_counts_also_where_there_are_too_many_to_read(api, project, other, load, monkeypatch, sample):
    monkeypatch.setattr(suggesting, "SAMPLE", sample)
    load(project, *({"item": "Fan", "failure_mode": f"M{n}", "cause": "Worn seal"} for n in range(5)))
    rows = [("Pump", "Leak", "A cut SEAL"), ("Pump", "Noise", "Dry seal"), ("Fan", "Noise", "Seal ages")]
    rows.append(("Fan", "Stall", "Worn seal"))
    load(other, *({"item": item, "failure_mode": mode, "cause": cause} for item, mode, cause in rows), name="Old")
    found = suggested(api, "sea", item="Pump", failure_mode="Leak")
    assert [(each["text"], each["uses"], each["worksheets"], each["origin"]["project_name"]) for each in found] == [
        ("Seal ages", 1, 1, "Library"),
        ("A cut SEAL", 1, 1, "Library"),
        ("Dry seal", 1, 1, "Library"),
        ("Worn seal", 6, 2, "Test project"),
    ]


def test_a_text_that_starts_with_the_word_is_found_beyond_the_sample(api, project, load, monkeypatch):
    monkeypatch.setattr(suggesting, "SAMPLE", 5)
    causes = [*(f"Worn seal {n}" for n in range(8)), "Seal ages", "Seal ages"]
    load(project, *({"failure_mode": f"M{n}", "cause": text} for n, text in enumerate(causes)))
    assert [(each["text"], each["uses"]) for each in suggested(api, "seal", limit=2)] == [
        ("Seal ages", 2),
        ("Worn seal 0", 1),
    ]


def test_every_suggested_field_and_only_those(api, project, load):
    cells = {key: f"Über {key}" for key in ("failure_mode", "effect", "cause", "detection_control")}
    load(project, {**cells, "item": "Pump", "actions": [ActionDraft("Über action")]})
    for key in (*cells, "action"):
        [found] = suggested(api, "üb", key, item="Pump", failure_mode="Über failure_mode")
        assert (found["text"], found["same_item"]) == (f"Über {key}", True)
    for query in ({"field": "severity", "q": "x"}, {"field": "cause", "q": "x" * 201}, {"field": "cause", "q": "\0"}):
        assert api.get("suggestions/", query).status_code == 400


def test_nothing_comes_from_another_project_even_just_after_leaving(api, api_as, team, project, other, load):
    load(other, {"cause": "Secret alloy"})
    load(project, {"cause": "Plain"})
    assert (texts(api, "secret"), hits(api, "secret")) == (["Secret alloy"], [["Secret alloy"]])
    assert texts(api_as("owner"), "secret") == hits(api_as("owner"), "secret") == []
    remove_member(team["outsider"], other.memberships.get(user=team["editor"]))
    assert texts(api, "secret") == hits(api, "secret") == []
    assert api.get("search/", {"q": "secret", "project": other.pk}).status_code == 404


def test_an_edit_and_its_undo_show_at_once(api, project, load):
    sheet = load(project, {"cause": "Old text"})
    number = api.edit(sheet, (api.rows(sheet)[0], "cause", "New text")).json()["revision"]
    assert texts(api, "text") == ["New text"]
    api.post(f"worksheets/{sheet.pk}/undo/", {"change": number})
    assert texts(api, "text") == ["Old text"]


def test_korean_is_found_whatever_its_particles_and_spaces(api, project, load):
    causes = ["베어링의 마모", "베어링마모", "축 파손", "축적된 먼지", "seal 누유"]
    load(project, *({"cause": text} for text in causes))
    for query in ("베어링이 마모", "마모를 베어링", "베어링마모", unicodedata.normalize("NFD", "베어링")):
        assert hits(api, query) == [[causes[0]], [causes[1]]]
    assert hits(api, "축이") == [["축 파손"]]
    assert hits(api, "SEAL에서") == [["seal 누유"]]


def test_signs_and_markup_are_text(api, client_as, project, load):
    causes = ["5% low", "a_b", "axb", "C:\\dir", "<b>(누유*</b>", "it's"]
    load(project, *({"cause": text} for text in causes))
    for query, place in (("5%", 0), ("a_b", 1), (":\\", 3), ("(누유*", 4), ("'s", 5)):
        assert hits(api, query) == [[causes[place]]]
        assert set(texts(api, query)) == {causes[place]} - {query}
    assert hits(api, "%") == [["5% low"]]
    assert "<mark>&lt;b&gt;</mark>(누유*&lt;/b&gt;" in client_as("viewer").get("/search/", {"q": "<b>"}).text


def test_words_may_lie_in_several_cells_and_shared_texts_count_once(api, project, other, load):
    mode = {"item": "Pump", "failure_mode": "Leak"}
    acts = [ActionDraft("Change the gasket"), ActionDraft("Retest")]
    sheet = load(
        project,
        {**mode, "cause": "Heat", "actions": acts},
        {**mode, "cause": "Age", "custom": {0: "ECN-7"}},
        columns=["Note"],
    )
    load(other, {"cause": "Pump leak"})
    assert hits(api, "leak pump") == [["Pump leak"], ["Pump", "Leak"]]
    assert hits(api, "leak pump", project=project.pk) == [["Pump", "Leak"]]
    assert hits(api, "pump", field="item") == [["Pump"]]
    assert hits(api, "gasket heat") == [["Heat", "Change the gasket"]]
    assert hits(api, "leak pump", limit=1, offset=1) == [["Pump", "Leak"]]
    assert api.get("search/", {"q": "leak", "offset": 9}).json() == {"count": 2, "results": []}
    [cell] = api.get("search/", {"q": "ecn", "field": "custom"}).json()["results"][0]["cells"]
    assert cell["pieces"] == [{"text": "ECN", "matched": True}, {"text": "-7", "matched": False}]
    assert cell["url"].endswith(f"?row={api.rows(sheet)[1]['id']}&field=custom:{sheet.columns.get().pk}")
    assert "q" in api.get("search/", {"q": " ".join("abcdefghijklm")}).json()


def test_the_page_pages(client_as, project, load):
    load(project, *({"cause": f"Wear {n}"} for n in range(30)))
    for number, count in (("1", 25), ("2", 5), ("99", 5), ("x", 25)):
        assert client_as("viewer").get("/search/", {"q": "wear", "page": number}).text.count("<mark>") == count
