from django.urls import path

from . import api, views

pages = [path("worksheets/<uuid:pk>/net/", views.net, name="worksheet-net")]
routes = [
    path("projects/<uuid:pk>/net/links/", api.ProjectLinks.as_view()),
    path("worksheets/<uuid:pk>/net/", api.Drawing.as_view()),
    path("worksheets/<uuid:pk>/net/offers/", api.Offers.as_view()),
    path("worksheets/<uuid:pk>/net/modes/<uuid:mode>/", api.Neighbourhood.as_view()),
    path("worksheets/<uuid:pk>/net/links/", api.Links.as_view()),
    path("worksheets/<uuid:pk>/net/links/<uuid:link>/", api.LinkDetail.as_view()),
    path("worksheets/<uuid:pk>/net/export.<str:extension>", api.Export.as_view()),
]
