from django.urls import path

from . import api
from .pages import my_actions

pages = [path("actions/", my_actions, name="my-actions")]
routes = [
    path("actions/", api.Actions.as_view()),
    path("actions/export.<str:ending>", api.ActionExport.as_view(), name="api-actions-export"),
    path("actions/<uuid:pk>/", api.ActionDetail.as_view()),
    path("actions/<uuid:pk>/move/", api.MoveAction.as_view()),
    path("actions/<uuid:pk>/attachments/", api.Attachments.as_view()),
    path("actions/<uuid:pk>/attachments/<uuid:file>/", api.Attachment.as_view()),
    path("worksheets/<uuid:pk>/actions/", api.WorksheetActions.as_view()),
    path("worksheets/<uuid:pk>/actions/batch/", api.ActionBatch.as_view()),
]
