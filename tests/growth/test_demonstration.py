import random
from fractions import Fraction
from math import comb, exp, factorial, log

import pytest
from playwright.sync_api import expect

from apps.growth.methods.demonstration import Hours, Trials, characteristic, meeting_both
from apps.growth.models import Plan
from apps.growth.reports.demonstration import blocks
from apps.projects.ledger import writing


def binomial(allowed, trials, reliability):
    return sum(comb(trials, k) * (1 - reliability) ** k * reliability ** (trials - k) for k in range(allowed + 1))


def poisson(allowed, mean):
    return sum(exp(-mean) * mean**k / factorial(k) for k in range(allowed + 1))


@pytest.fixture
def make_plan(team, project):
    def make(**values):
        values = {"name": "Missile", "initial": 0.7, "goal": 0.9, "trials": 40, "fix_effectiveness": 0.9} | values
        with writing(project.pk, team["editor"], "growth.plan.create") as writer:
            return writer.create(Plan(project=project, **values))

    return make


def test_the_trials_are_the_fewest_by_exact_arithmetic():
    draw = random.Random(7)
    drawn = [(draw.randint(5, 97), draw.randint(5, 99), draw.randint(0, 6)) for _ in range(100)]
    for percent, sure, allowed in [(90, 19, 0), (50, 75, 0), (50, 50, 1), *drawn]:  # the first three are ties
        reliability, risk = Fraction(percent, 100), 1 - Fraction(sure, 100)
        test = Trials.showing(percent / 100, sure / 100, allowed)
        assert binomial(allowed, test.length, reliability) <= risk
        assert test.length == allowed + 1 or binomial(allowed, test.length - 1, reliability) > risk
        for value, chance in characteristic(test, points=5):
            assert chance == pytest.approx(binomial(allowed, test.length, value))


def test_the_hours_leave_exactly_the_consumers_risk():
    assert Hours.showing(100, 0.9, 0).length == pytest.approx(100 * log(10))
    for allowed in range(12):
        test = Hours.showing(250, 0.8, allowed)
        assert poisson(allowed, test.length / 250) == pytest.approx(0.2)
        assert poisson(allowed, test.length / test.passed_by(0.7)) == pytest.approx(0.7)


@pytest.mark.parametrize(("required", "good"), [(0.8, 0.9), (0.6, 0.85), (0.9, 0.99), (0.5, 1)])
def test_no_shorter_test_keeps_both_risks(required, good):
    trials, allowed = next(
        (n, c)
        for n in range(1, 200)
        for c in range(n)
        if binomial(c, n, required) <= 0.1 and binomial(c, n, good) >= 0.8
    )
    assert meeting_both(Trials, required, good, 0.9, 0.2) == Trials(trials, allowed)
    assert meeting_both(Trials, required, required + 1e-4, 0.9, 0.2) is None


def test_the_calculator(api):
    def ask(**values):
        return api.post("calc/demonstration/", {"confidence": 0.9, **values})

    assert ask(reliability=0.8, allowed_failures=0).json()["trials"] == 11  # ReliaWiki's binomial example
    assert ask(reliability=0.9, allowed_failures=2).json()["trials"] == 52
    timed = ask(mtbf=100, good_value=200).json()
    assert timed["producer_risk"] == pytest.approx(1 - 10**-0.5)
    assert poisson(timed["recommended"]["allowed_failures"], timed["recommended"]["hours"] / 200) >= 0.8
    assert ask(reliability=0.999999, confidence=0.9999, allowed_failures=10_000, good_value=1).status_code == 200
    for field in ("reliability", "confidence", "allowed_failures", "good_value", "producer_risk"):
        for bad in ("NaN", "inf", 1e308, 10**400, -1, True, [], None, "\0"):
            answer = ask(**{"reliability": 0.8, field: bad})
            assert (answer.status_code, list(answer.json())) == (400, [field]), bad
    assert [ask().status_code, ask(reliability=1).status_code, ask(reliability=0.8, mtbf=5).status_code] == [400] * 3


def test_values_are_tried_by_anyone_and_saved_by_an_editor(api, api_as, make_plan):
    path = f"growth-plans/{make_plan().pk}/demonstration/"
    tried = api_as("viewer").get(f"{path}?requirement=0.8&confidence=0.9").json()
    assert (tried["trials"], tried["good_value"]) == (11, 0.9)
    assert tried["producer_risk"] == pytest.approx(1 - 0.9**11)
    assert api.get(path).json()["good_value"] == pytest.approx(0.7 ** (1 - 0.95 * 0.9))
    assert api_as("reviewer").patch(path, {"confidence": 0.9}).status_code == 403
    assert api_as("outsider").get(path).status_code == 404
    assert list(api.patch(path, {"confidence": 0.9, "requirement": 80}).json()) == ["requirement"]
    assert api.patch(path, {"confidence": 0.95, "expected": {"confidence": 0.8}}).status_code == 200
    assert api.patch(path, {"confidence": 0.7, "expected": {"confidence": 0.8}}).status_code == 409
    assert api.get(path).json()["inputs"]["confidence"] == 0.95


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({"requirement": 0.5}, "run 3 trials. Failures allowed: 0. A good system fails it too often"),
        ({"requirement": 0.4}, "run 2 trials. Failures allowed: 0. Both risks are within"),
        ({"requirement": 0.8999}, "No test that allows up to 1,000 failures"),
        ({"requirement": 0.99}, "not below the growth potential"),
        ({"management_strategy": 1, "fix_effectiveness": 1}, "The goal itself"),
        ({"model": "continuous", "initial": 50, "goal": 100, "duration": 900}, "run 161.0 h"),  # 100 ln 5
    ],
)
def test_the_verdict(values, says):
    plan = Plan(**{"initial": 0.7, "goal": 0.9, "trials": 40, "fix_effectiveness": 0.9} | values)
    assert says in blocks(plan)[1].text


@pytest.mark.browser
def test_the_page_redraws_saves_and_follows_a_colleague(open_page, api, make_plan):
    plan = make_plan()
    path = f"growth-plans/{plan.pk}/demonstration/"
    page = open_page("editor", f"/{path}?confidence=0.9")
    trials = page.locator("[data-figure=demonstration-length] .report-value")
    page.get_by_label("Reliability to show").fill("80")
    expect(page.locator("#requirement-error")).to_contain_text("0.001 to 0.999999")
    page.get_by_label("Reliability to show").fill("80%")
    expect(trials).to_have_text("11")
    expect(page.locator(".report-drawn")).to_be_visible()

    api.patch(path, {"allowed_failures": 1, "confidence": 0.7})
    expect(trials).to_have_text("18")
    expect(page.locator("#allowed_failures")).to_have_value("1")
    page.get_by_role("button", name="Keep both risks").click()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#confidence-error")).to_contain_text("A colleague has saved 0.7")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("The demonstration test is saved.")).to_be_visible()
    saved = api.get(path).json()
    assert saved["consumer_risk"] <= 0.1
    assert saved["producer_risk"] <= 0.2
