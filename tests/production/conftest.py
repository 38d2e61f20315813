import pytest

from .sheets import Production, worksheets


@pytest.fixture
def production(api, team, project):
    """The rows of an FMECA and a process FMEA, with no evidence yet."""
    made = Production(api, project)
    made.design, made.fmeca, made.process = worksheets(team["editor"], project)
    for each in (made.fmeca, made.process):
        made.post("rows/from-worksheet/", worksheet=each.pk)
    return made
