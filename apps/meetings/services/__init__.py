"""All writes to meetings."""

from .action_items import add_action_item, update_action_item
from .agenda import add_topic, draft_agenda, remove_topic, reorder, update_topic
from .attendees import add_attendee
from .deciding import cast_vote, record_decision, withdraw_decision
from .meetings import close, create_meeting, delete_meeting, update_meeting
from .shared import find_meeting, find_topic

__all__ = [
    "add_action_item",
    "add_attendee",
    "add_topic",
    "cast_vote",
    "close",
    "create_meeting",
    "delete_meeting",
    "draft_agenda",
    "find_meeting",
    "find_topic",
    "record_decision",
    "remove_topic",
    "reorder",
    "update_action_item",
    "update_meeting",
    "update_topic",
    "withdraw_decision",
]
