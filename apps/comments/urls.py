from django.urls import URLPattern, path

from . import api

pages: list[URLPattern] = []
routes = [
    path("worksheets/<uuid:pk>/threads/", api.Threads.as_view()),
    path("worksheets/<uuid:pk>/threads/export.<str:extension>", api.Export.as_view()),
    path("threads/<uuid:pk>/", api.ThreadDetail.as_view()),
    path("threads/<uuid:pk>/comments/", api.Replies.as_view()),
    path("threads/<uuid:pk>/resolve/", api.Resolution.as_view()),
    path("threads/<uuid:pk>/reopen/", api.Resolution.as_view(resolved=False)),
    path("comments/<uuid:pk>/", api.CommentDetail.as_view()),
]
