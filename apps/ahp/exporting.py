"""A survey's answers as a spreadsheet, in the form that the import reads back."""

from django.utils.translation import gettext as _

from apps.tables.writing import Column, Table, Value

from .methods.judgements import pairs
from .models import Survey
from .results import results_of, why_excluded


def pair_labels(survey: Survey) -> list[str]:
    names = survey.names
    return [f"{names[first]} : {names[second]}" for first, second in pairs(len(names))]


def table_of(survey: Survey) -> Table:
    """An expert who has not answered has a line to fill in. A fraction is a number, as Excel reads 1/5 as a date."""
    answers = {each["id"]: each for each in results_of(survey)["answers"]}
    figures = [*pair_labels(survey), *(_("Weight of %(name)s") % {"name": name} for name in survey.names), "CR"]
    rows: list[list[Value]] = []
    for expert in survey.experts.all():
        if answer := answers.get(str(expert.pk)):
            numbers = [round(each, 4) for each in (*answer["judgements"], *answer["weights"], answer["cr"])]
            rows.append([expert.name, *numbers, why_excluded(answer, survey.cr_limit)])
        else:
            rows.append([expert.name, *[None] * len(figures), ""])
    columns = [
        Column(_("Expert")),
        *(Column(each, "number") for each in figures),
        Column(_("Excluded because"), width=40),
    ]
    return Table(_("Answers"), columns, rows, len(rows), facts=[(_("Survey"), survey.name)])
