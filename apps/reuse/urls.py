from django.urls import path

from . import views
from .api import finding, foundations

pages = [
    path("search/", views.search_page, name="search"),
    path("worksheets/<uuid:pk>/foundation/", views.foundation_page, name="worksheet-foundation"),
    path("projects/<uuid:pk>/worksheets/from-foundation/", views.start_page, name="start-from-foundation"),
]
routes = [
    path("search/", finding.Search.as_view()),
    path("suggestions/", finding.TextSuggestions.as_view()),
    path("foundations/", foundations.Foundations.as_view()),
    path("projects/<uuid:pk>/worksheets/from-foundation/", foundations.Start.as_view()),
    path("worksheets/<uuid:pk>/foundation/", foundations.Standing.as_view()),
    path("worksheets/<uuid:pk>/foundation/offers/", foundations.Offers.as_view()),
    path("worksheets/<uuid:pk>/foundation/offers/accept/", foundations.Decide.as_view()),
    path("worksheets/<uuid:pk>/foundation/offers/decline/", foundations.Decide.as_view(accept=False)),
]
