from django.urls import path

from . import grid, views
from .api import calculators, rows, worksheets
from .report import urls as report

pages = [
    path("projects/<uuid:pk>/worksheets/", views.worksheets, name="worksheets"),
    path("worksheets/<uuid:pk>/", grid.grid, name="worksheet"),
    path("worksheets/<uuid:pk>/settings/", views.settings, name="worksheet-settings"),
    *report.pages,
]
routes = [
    path("projects/<uuid:pk>/worksheets/", worksheets.Worksheets.as_view()),
    path("worksheets/<uuid:pk>/", worksheets.WorksheetDetail.as_view()),
    path("worksheets/<uuid:pk>/rows/", rows.Rows.as_view()),
    path("worksheets/<uuid:pk>/rows/move/", rows.MoveRows.as_view()),
    path("worksheets/<uuid:pk>/rows/duplicate/", rows.DuplicateRows.as_view()),
    path("worksheets/<uuid:pk>/rows/delete/", rows.DeleteRows.as_view()),
    path("worksheets/<uuid:pk>/summary/", rows.Summary.as_view()),
    path("worksheets/<uuid:pk>/records/", rows.Records.as_view()),
    path("worksheets/<uuid:pk>/edits/", rows.Edits.as_view()),
    path("worksheets/<uuid:pk>/undo/", rows.Undo.as_view()),
    path("worksheets/<uuid:pk>/columns/", worksheets.Columns.as_view()),
    path("columns/<uuid:pk>/", worksheets.ColumnDetail.as_view()),
    path("worksheets/<uuid:pk>/views/", worksheets.Views.as_view()),
    path("views/<uuid:pk>/", worksheets.ViewDetail.as_view()),
    path("calc/action-priority/", calculators.ActionPriority.as_view()),
    *report.routes,
]
