"""The survey of Lee 2022 (Tables 2 to 4), and its weights on that paper's five ratings (Table 7)."""

from django.utils.translation import gettext as _

from apps.ahp import sensitivity, services, weighting
from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets

from . import Demo

#: S-O, S-D and O-D.
_ANSWERS: dict[str, list[float]] = {
    "A": [7, 9, 5],
    "B": [9, 7, 1 / 3],
    "C": [7, 5, 1 / 5],
    "D": [1 / 5, 5, 7],
    "E": [1 / 5, 3, 5],
    "F": [9, 9, 3],
    "G": [7, 9, 5],
}
_RATINGS = ((7, 2, 2), (4, 2, 3), (7, 3, 1), (6, 2, 1), (2, 1, 1))


def add(demo: Demo) -> None:
    user, project = demo.user, demo.project
    rows = [
        RowDraft(
            item=_("Electric detonator"),
            failure_mode=_("Failure %(number)d") % {"number": number},
            severity=severity,
            occurrence=occurrence,
            detection=detection,
        )
        for number, (severity, occurrence, detection) in enumerate(_RATINGS, 1)
    ]
    source = [(_("Source of the ratings"), _("Lee 2022, Table 7, which does not name the failures"))]
    draft = WorksheetDraft(_("Detonator ratings (Lee 2022)"), rows, title_block=source)
    [worksheet] = load_worksheets(user, project, [draft])
    demo.worksheets["weights"] = worksheet
    question = _("In making pyrotechnics, what should count most when failures are ranked?")
    survey = services.create_survey(user, project, name=_("Weights of S, O and D (Lee 2022)"), question=question)
    services.enter_answers(user, survey, _ANSWERS)
    services.close_survey(user, survey)
    weighting.apply_weights(user, worksheet, survey.pk, rounded=True)
    sensitivity.analyse(user, worksheet, draws=2000, seed=1, top=2)
