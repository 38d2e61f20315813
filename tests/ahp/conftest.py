import json
from pathlib import Path

import pytest

from apps.ahp import services

CASES = [
    each
    for each in json.loads((Path(__file__).parents[1] / "files" / "calculators.json").read_text(encoding="utf-8"))
    if each["method"] in ("ahp", "weighted-rpn")
]
#: Experts A to G of Lee 2022.
PAPER = dict(zip("ABCDEFG", CASES[0]["input"]["judges"], strict=True))


@pytest.fixture
def survey(team, project):
    return services.create_survey(team["editor"], project, name="Internal title", question="What matters?")


@pytest.fixture
def closed(team, survey):
    services.enter_answers(team["editor"], survey, PAPER)
    return services.close_survey(team["editor"], survey)
