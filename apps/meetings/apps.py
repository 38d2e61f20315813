from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.web.registry import Link, Panel, project_links


class MeetingsConfig(AppConfig):
    name = "apps.meetings"

    def ready(self) -> None:
        from apps.actions.pages import count_sources, my_items
        from apps.dashboard.items.story import Section, story_sections
        from apps.exchange.kinds import import_kinds
        from apps.notices import kinds
        from apps.projects.activity import action_labels
        from apps.projects.pages import overview_panels

        from . import following
        from .documents import exporting as documents

        project_links.add(Link(80, "meetings", _("Meetings"), "presentation"))
        my_items.add(Panel(10, "meetings/item_card.html", following.my_items))
        count_sources.append(following.my_counts)
        overview_panels.add(Panel(6, "meetings/next.html", following.overview))
        story_sections.add(Section(95, "decisions", pgettext_lazy("item story", "Decisions"), following.story))
        documents.register()
        for part in ("attendees", "agenda", "action_items"):
            import_kinds[f"meeting_{part}"] = f"apps.meetings.importing.{part.upper()}"
        kinds.sentences["meeting.assigned"] = _("%(actor)s gave you an action item in %(subject)s")
        kinds.sentences["meeting.closed"] = _("%(actor)s closed %(subject)s: its minutes are ready")
        action_labels.update(
            {
                "meeting.create": _("Prepared a meeting"),
                "meeting.update": _("Changed a meeting's details"),
                "meeting.delete": _("Deleted a meeting"),
                "meeting.restore": _("Restored a meeting"),
                "meeting.close": _("Closed a meeting"),
                "meeting.draft": _("Drafted an agenda"),
                "meeting.reorder": _("Reordered an agenda"),
                "meeting.topic.add": _("Added a topic to an agenda"),
                "meeting.topic.update": _("Edited a topic of an agenda"),
                "meeting.topic.remove": _("Removed a topic from an agenda"),
                "meeting.attendee.add": _("Added attendees"),
                "meeting.attendee.update": _("Edited attendees"),
                "meeting.attendee.remove": _("Removed attendees"),
                "meeting.item.add": _("Added action items"),
                "meeting.item.update": _("Updated action items"),
                "meeting.item.remove": _("Removed action items"),
                "meeting.vote": _("Recorded votes"),
                "meeting.decide": _("Recorded a meeting's decision"),
                "meeting.undecide": _("Took back a meeting's decision"),
                "meeting.import": _("Imported a table into a meeting"),
                "meeting.undo": _("Undid a change"),
            }
        )
