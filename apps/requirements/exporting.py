"""A list as a spreadsheet, in the form that the import reads back."""

from django.utils.translation import gettext as _

from apps.projects.models import Project
from apps.tables.writing import Column, Table

from .lists import Listing, functions_of, linked

_WIDTHS = {"reference": 12, "text": 60, "criteria": 44, "test_events": 30, "functions": 32, "function": 28}


def table_of(listing: Listing, project: Project) -> Table:
    """Call it under `ledger.consistent_read`."""
    choices = {name: listing.choices(name) for name in listing.fields}
    names, functions = dict(functions_of(project).values_list("id", "name")), linked(listing, project)
    rows = [
        [
            *(choices[name].get(entry[name], entry[name]) for name in listing.fields),
            "\n".join(" ".join(names[each].split()) for each in functions[entry["id"]]),
        ]
        for entry in listing.of(project).values("id", *listing.fields)
    ]
    columns = [
        Column(listing.label(name), width=_WIDTHS.get(name, 18), options=list(choices.get(name, {}).values()))
        for name in (*listing.fields, listing.link)
    ]
    marking = (_("Confidentiality marking"), project.marking)
    return Table(str(listing.title), columns, rows, len(rows), facts=[(_("Project"), project.name)], marking=marking)
