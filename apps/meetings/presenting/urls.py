from django.urls import path

from . import api, views

pages = [path("meetings/<uuid:pk>/present/", views.present, name="meeting-present")]
routes = [
    path("meetings/<uuid:pk>/slides/", api.Slides.as_view()),
    path("meetings/<uuid:pk>/presentation/", api.OnePresentation.as_view()),
]
