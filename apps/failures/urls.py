from django.urls import path

from . import api, grid, views

pages = [
    path("projects/<uuid:pk>/worksheets/", views.worksheets, name="worksheets"),
    path("worksheets/<uuid:pk>/", grid.grid, name="worksheet"),
    path("worksheets/<uuid:pk>/settings/", views.settings, name="worksheet-settings"),
]
routes = [
    path("projects/<uuid:pk>/worksheets/", api.Worksheets.as_view()),
    path("worksheets/<uuid:pk>/", api.WorksheetDetail.as_view()),
    path("worksheets/<uuid:pk>/rows/", api.Rows.as_view()),
    path("worksheets/<uuid:pk>/rows/move/", api.MoveRows.as_view()),
    path("worksheets/<uuid:pk>/rows/duplicate/", api.DuplicateRows.as_view()),
    path("worksheets/<uuid:pk>/rows/delete/", api.DeleteRows.as_view()),
    path("worksheets/<uuid:pk>/summary/", api.Summary.as_view()),
    path("worksheets/<uuid:pk>/records/", api.Records.as_view()),
    path("worksheets/<uuid:pk>/edits/", api.Edits.as_view()),
    path("worksheets/<uuid:pk>/undo/", api.Undo.as_view()),
    path("worksheets/<uuid:pk>/columns/", api.Columns.as_view()),
    path("columns/<uuid:pk>/", api.ColumnDetail.as_view()),
    path("calc/action-priority/", api.ActionPriority.as_view()),
]
