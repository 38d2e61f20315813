from django.urls import path

from . import api, services, views

pages = [
    path("worksheets/<uuid:pk>/rounds/", views.rounds, name="rounds"),
    path("rounds/<uuid:pk>/", views.round_page, name="round"),
]
routes = [
    path("worksheets/<uuid:pk>/rounds/", api.Rounds.as_view()),
    path("worksheets/<uuid:pk>/rounds/export.<str:extension>", api.Export.as_view(), name="rounds-export"),
    path("worksheets/<uuid:pk>/agreed-ratings/", api.AgreedRatings.as_view()),
    path("rounds/<uuid:pk>/", api.RoundDetail.as_view()),
    path("rounds/<uuid:pk>/reveal/", api.Step.as_view(step=services.reveal)),
    path("rounds/<uuid:pk>/agree/", api.Agree.as_view()),
    path("rounds/<uuid:pk>/close/", api.Step.as_view(step=services.close)),
    path("rounds/<uuid:pk>/cancel/", api.Step.as_view(step=services.cancel)),
    path("questions/<uuid:pk>/vote/", api.Vote.as_view()),
]
