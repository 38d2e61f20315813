"""Template tags that every page can use without loading them."""

from collections.abc import Iterable
from typing import Any

from django import forms, template
from django.conf import settings
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from . import registry

register = template.Library()


@register.simple_tag
def icon(name: str) -> SafeString:
    sprite = static("vendor/tabler-icons/sprite.svg")
    return format_html('<svg class="ico" aria-hidden="true"><use href="{}#{}"/></svg>', sprite, name)


@register.simple_tag
def messages_url() -> str:
    return reverse("messages", args=[settings.CATALOG_VERSION, get_language() or settings.LANGUAGE_CODE])


@register.simple_tag
def menu(name: str) -> Iterable[registry.Link]:
    return {"personal": registry.personal_links, "project": registry.project_links}[name]


@register.filter
def count_for(link: registry.Link, user: Any) -> int | str:
    return (link.count and user and user.is_authenticated and link.count(user)) or ""


@register.simple_tag(takes_context=True)
def panels(context: template.RequestContext, slot: Iterable[registry.Panel], *subject: Any) -> SafeString:
    request = context.request
    drawn = ([render_to_string(each.template, each.context(request, *subject), request)] for each in slot)
    return format_html_join("", "{}", drawn)


@register.inclusion_tag("web/field.html")
def field(bound: forms.BoundField) -> dict[str, Any]:
    """A form field with its label, help and errors."""
    widget = bound.field.widget
    is_check = isinstance(widget, forms.CheckboxInput | forms.RadioSelect)
    style = "form-check-input" if is_check else "form-select" if isinstance(widget, forms.Select) else "form-control"
    control = bound.as_widget(attrs={"class": style + (" is-invalid" if bound.errors else "")})
    return {"field": bound, "control": control, "is_check": is_check}


@register.filter
def priority(level: str | None) -> str:
    """H, M or L in its colour."""
    return format_html('<span class="ap ap-{0}">{0}</span>', level) if level else ""
