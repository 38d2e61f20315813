from django.urls import path

from .api import downloads, plans, scales, suggestions, tables
from .views import scales as scale_pages
from .views import tables as table_pages

pages = [
    path("projects/<uuid:pk>/scales/", scale_pages.scales, name="scales"),
    path("projects/<uuid:pk>/ap-tables/", table_pages.table_list, name="ap-tables"),
    path("projects/<uuid:pk>/ap-tables/<slug:key>/", table_pages.editor, name="ap-table"),
    path("projects/<uuid:pk>/ap-disagreement/", table_pages.disagreement, name="ap-disagreement"),
]
routes = [
    path("projects/<uuid:pk>/management-plans/", plans.ManagementPlans.as_view()),
    path("projects/<uuid:pk>/scales/<int:top>/", scales.ScaleDetail.as_view()),
    path(
        "projects/<uuid:pk>/scales/<int:top>/export.<slug:extension>", downloads.ScaleFile.as_view(), name="scale-file"
    ),
    path("projects/<uuid:pk>/ap-tables/", tables.ApTables.as_view()),
    path("projects/<uuid:pk>/ap-tables/<slug:key>/", tables.ApTableDetail.as_view()),
    path(
        "projects/<uuid:pk>/ap-tables/<slug:key>/export.<slug:extension>",
        downloads.ApTableFile.as_view(),
        name="ap-table-file",
    ),
    path("projects/<uuid:pk>/ap-disagreement/", tables.Disagreement.as_view()),
    path(
        "projects/<uuid:pk>/ap-disagreement/export.<slug:extension>",
        downloads.DisagreementFile.as_view(),
        name="ap-disagreement-file",
    ),
    path("worksheets/<uuid:pk>/row-suggestions/", suggestions.RowSuggestions.as_view()),
    path("worksheets/<uuid:pk>/row-suggestions/grouped/", suggestions.GroupedSuggestions.as_view()),
    path("calc/ap-table-check/", tables.ApTableCheck.as_view()),
    path("calc/occurrence/", suggestions.OccurrenceCalculator.as_view()),
]
