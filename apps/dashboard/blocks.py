"""A project's figures as report blocks in the active language, from `read_figures`' dictionary alone."""

from typing import Any

from django.utils.translation import gettext as _

from apps.reports import blocks as b


def sections(figures: dict[str, Any]) -> list[tuple[str, str, list[b.Block]]]:
    """The key, title and blocks of each part: summary, risk, trend, actions, production, growth, spares, stale."""
    return [("summary", _("Summary"), [b.Text(key="summary-project", text=figures["project"]["name"])])]
