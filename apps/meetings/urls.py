from django.urls import path

from . import views
from .api import agenda, meetings, tables
from .documents import api as documents
from .presenting import urls as presenting
from .services.tables import ITEMS

_ONE = "meetings/<uuid:pk>/"
_TOPIC = f"{_ONE}topics/<uuid:topic>/"

pages = [
    path("projects/<uuid:pk>/meetings/", views.meetings, name="meetings"),
    path(_ONE, views.agenda, name="meeting"),
    path(f"{_ONE}attendees/", views.attendees, name="meeting-attendees"),
    path(f"{_ONE}action-items/", views.action_items, name="meeting-items"),
    path(f"{_ONE}figures/", views.figures, name="meeting-figures"),
    *presenting.pages,
]
routes = [
    path("projects/<uuid:pk>/meetings/", meetings.Meetings.as_view()),
    path("projects/<uuid:pk>/meetings/restore/", meetings.Restoration.as_view()),
    path("meeting-action-items/", tables.AllActionItems.as_view()),
    path(_ONE, meetings.MeetingDetail.as_view()),
    path(f"{_ONE}close/", meetings.Closing.as_view()),
    path(f"{_ONE}undo/", meetings.Undo.as_view()),
    path(f"{_ONE}topics/", agenda.Topics.as_view()),
    path(f"{_ONE}topics/draft/", agenda.Draft.as_view()),
    path(f"{_ONE}topics/order/", agenda.Order.as_view()),
    path(_TOPIC, agenda.TopicDetail.as_view()),
    path(f"{_TOPIC}votes/", agenda.Votes.as_view()),
    path(f"{_TOPIC}decision/", agenda.TopicDecision.as_view()),
    path(f"{_ONE}attendees/", tables.Attendees.as_view()),
    path(f"{_ONE}attendees/edits/", tables.AttendeeEdits.as_view()),
    path(f"{_ONE}attendees/delete/", tables.Removal.as_view()),
    path(f"{_ONE}action-items/", tables.ActionItems.as_view()),
    path(f"{_ONE}action-items/edits/", tables.ActionItemEdits.as_view()),
    path(f"{_ONE}action-items/delete/", tables.Removal.as_view(table=ITEMS)),
    *(
        path(f"{_ONE}{part}.<slug:extension>", tables.File.as_view(part=part))
        for part in ("agenda", "attendees", "action-items")
    ),
    *presenting.routes,
    *documents.routes,
]
