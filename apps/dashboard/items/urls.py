from django.urls import path

from . import api, views

pages = [path("items/<uuid:pk>/", views.item, name="item")]
routes = [
    path("items/<uuid:pk>/", api.ItemDetail.as_view()),
    path("items/<uuid:pk>/story/", api.ItemStory.as_view()),
    path("items/<uuid:pk>/story/exports/", api.ItemStoryExports.as_view()),
]
