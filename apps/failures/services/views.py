"""A worksheet's saved views."""

from apps.accounts.models import User

from ..models import View, Worksheet
from .worksheets import changing


def save_view(user: User, worksheet: Worksheet, name: str, query: str = "") -> View:
    """Saves a view, over the one of that name if there is one."""
    with changing(user, worksheet, "view.save") as (writer, worksheet):
        writer.detail = {"name": name}
        if view := worksheet.views.filter(name=name).first():
            return writer.update(view, query=query)
        return writer.create(View(worksheet=worksheet, name=name, query=query))


def delete_view(user: User, view: View) -> None:
    with changing(user, view.worksheet, "view.delete") as (writer, _worksheet):
        writer.delete(writer.fresh(view))
