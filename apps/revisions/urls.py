from django.urls import path

from . import api, views
from . import pages as frozen

pages = [
    path("worksheets/<uuid:pk>/revisions/", views.revisions, name="revisions"),
    path("worksheets/<uuid:pk>/comparison/", views.comparison, name="comparison"),
    path("revisions/<uuid:pk>/", views.revision, name="revision"),
    path("revisions/<uuid:pk>/withdraw/", views.withdraw, name="revision-withdraw"),
    path("revisions/<uuid:pk>/reassign/", views.reassign, name="revision-reassign"),
    path("revisions/<uuid:pk>/rows/", frozen.rows, name="revision-rows"),
    path("revisions/<uuid:pk>/scales/", frozen.scales, name="revision-scales"),
    path("revisions/<uuid:pk>/report/", frozen.report, name="revision-report"),
]
routes = [
    path("worksheets/<uuid:pk>/revisions/", api.Revisions.as_view()),
    path("worksheets/<uuid:pk>/comparison/", api.Comparison.as_view()),
    path("worksheets/<uuid:pk>/comparison/exports/", api.ComparisonExports.as_view()),
    path("revisions/<uuid:pk>/", api.RevisionDetail.as_view()),
    path("revisions/<uuid:pk>/approve/", api.Approve.as_view()),
    path("revisions/<uuid:pk>/reject/", api.Reject.as_view()),
    path("revisions/<uuid:pk>/withdraw/", api.Withdraw.as_view()),
    path("revisions/<uuid:pk>/reassign/", api.Reassign.as_view()),
    path("revisions/<uuid:pk>/worksheet/", api.FrozenWorksheet.as_view()),
    path("revisions/<uuid:pk>/rows/", api.FrozenRows.as_view()),
    path("revisions/<uuid:pk>/file/", api.FrozenFile.as_view(), name="api-revision-file"),
    path("revisions/<uuid:pk>/exports/", api.RevisionExports.as_view()),
    path("revisions/<uuid:pk>/report/", api.RevisionReport.as_view()),
    path("revisions/<uuid:pk>/report/exports/", api.RevisionReportExports.as_view()),
]
