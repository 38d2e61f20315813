"""The demo, as if someone had begun every text with a formula and markup."""

import re
import sys

from django.apps import apps
from django.db import models
from django.db.models.functions import Concat, Left

from apps.accounts.models import User
from apps.demo.services import build_demo
from apps.projects.records import Record

START = "=1+1"
#: A formula; then HTML as an element, out of an attribute and as an entity; then Typst, and a Plotly template.
MARK = START + """<b x-m>"x-m="'&lt;#x*_%{x}"""
#: A file's name has an underscore for whatever Windows forbids in one.
IN_FILE_NAMES = "_bx-m_"
#: Text columns that people do not type into. Every other one of a record is marked, a new one too.
NOT_TYPED = {
    *("position", "ap_table", "head", "query", "key", "field", "basis", "currency", "content", "url", "slide"),
    *("digest", "link_digest", "secret", "old_secret", "version", "signed_version", "method_version"),
}


def build_marked_demo(user, monkeypatch):
    """The demo's own wording is marked on its way in, so that it reaches logs, revisions and minutes as well."""
    with monkeypatch.context() as patch:
        for name, module in list(sys.modules.items()):
            for function in ("_", "pgettext"):
                if name.startswith("apps.demo.") and hasattr(module, function):
                    patch.setattr(module, function, _marking(getattr(module, function)))
        user.name = MARK + user.name
        user.save()
        return build_demo(user)


def _marking(translate):
    def marked(*message):
        text = translate(*message)
        return text if re.search("[%{]", text) else MARK + text

    return marked


def mark_the_rest():
    """Marks the columns that the demo leaves empty or fills without its wording."""
    columns = [(User, User._meta.get_field("name"))]
    for model in apps.get_models():
        if issubclass(model, Record) or model._meta.label == "projects.Project":
            columns += [(model, field) for field in model._meta.concrete_fields if _is_typed(field)]
    for model, field in columns:
        marked = Concat(models.Value(MARK), field.name, output_field=models.TextField())
        unmarked = model._base_manager.exclude(**{f"{field.name}__startswith": MARK})
        unmarked.update(**{field.name: Left(marked, field.max_length or 10_000)})


def _is_typed(field):
    return isinstance(field, models.CharField | models.TextField) and not field.choices and field.name not in NOT_TYPED


def altered(text):
    """The marks in `text` that no longer read as they were typed. One may be wrapped, or cut with an ellipsis."""
    text, rest = ("".join(each.split()).replace("\u200b", "") for each in (text, MARK.removeprefix(START)))
    found = []
    for after in text.split(START)[1:]:
        shown = after[: len(rest)]
        cut = "…" in shown and rest.startswith(shown.partition("…")[0])
        if shown != rest and not cut and not shown.startswith(IN_FILE_NAMES):
            found.append(START + shown)
    return found
