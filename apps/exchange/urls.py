from django.urls import path

from . import api, views
from .exporting.api import BlankForm

pages = [
    path("imports/<uuid:pk>/", views.preview, name="import"),
]
routes = [
    path("projects/<uuid:pk>/imports/", api.Imports.as_view()),
    path("imports/<uuid:pk>/", api.ImportDetail.as_view(), name="api-import"),
    path("imports/<uuid:pk>/rows/", api.ImportRows.as_view()),
    path("imports/<uuid:pk>/findings/", api.ImportFindings.as_view()),
    path("imports/<uuid:pk>/read/", api.ReadImport.as_view()),
    path("imports/<uuid:pk>/forget-mapping/", api.ForgetMapping.as_view()),
    path("imports/<uuid:pk>/accept/", api.AcceptImport.as_view()),
    path("projects/<uuid:pk>/forms/<slug:form>.xlsx", BlankForm.as_view(), name="api-blank-form"),
    path("worksheets/<uuid:pk>/exports/", api.Exports.as_view()),
]
