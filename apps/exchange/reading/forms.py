"""Knows the forms that we export by their labels, so that they read back with nothing guessed."""

import re
from functools import cache

from django.conf import settings
from django.utils import translation

from apps.tables import Sheet
from apps.tables.cells import number
from apps.tables.headers import Header

from ..exporting.layouts import DETECTION_ACTION, ID_HEADER, LAYOUTS, NUMBER, of_process
from .results import CUSTOM, IGNORED

#: A sheet is one of our forms where this share of the form's labels is left.
_ENOUGH = 0.8
#: A csv export has no title block, so its labels name the scale and the AP table.
_HINT = re.compile(r" \(1-\d+\)$|(?<=^AP) \(.*\)$")

#: The group above a column, and its label.
_Name = tuple[str, str]


@cache
def _forms() -> list[dict[_Name, str]]:
    forms = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            for layout in (*LAYOUTS.values(), *map(of_process, LAYOUTS.values())):
                forms.append({(str(place.group), str(place.label)): place.key for place in layout.places})
    return forms


def own_form(sheet: Sheet, header: Header) -> dict[int, str]:
    """The field of each column that is sure, where the sheet is one of our forms."""
    names = [("".join(heading.groups[-1:]), _HINT.sub("", heading.label)) for heading in header.headings]
    if ("", ID_HEADER) not in names:
        return {}
    form = max(_forms(), key=lambda form: len(form.keys() & set(names)) / len(form))
    if len(form.keys() & set(names)) < _ENOUGH * len(form):
        return {}
    fields = {len(names) - 1 - names[::-1].index(("", ID_HEADER)): "row_id"}
    rows = sheet.rows[header.end :]
    for index, key in ((names.index(name), key) for name, key in form.items() if name in names):
        if key == NUMBER:
            # Someone's own numbering, such as F-12, is kept. The label of a total stands alone.
            own = any(row[index] and number(row[index]) is None and any(row[index + 1 : index + 9]) for row in rows)
            fields[index] = CUSTOM if own else IGNORED
        elif key:
            fields[index] = "action" if key == DETECTION_ACTION else key
        else:
            fields[index] = CUSTOM if any(row[index] != "" for row in rows) else IGNORED
    # Only where a field's label was changed may one of the other columns be that field.
    if all(name in names for name, key in form.items() if key):
        fields = {index: CUSTOM for index, heading in enumerate(header.headings) if heading.own} | fields
    return fields
