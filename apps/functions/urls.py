from django.urls import URLPattern, path

from . import api
from .models import Function, Item

pages: list[URLPattern] = []
routes = [
    path("projects/<uuid:pk>/items/", api.Items.as_view()),
    path("projects/<uuid:pk>/functions/", api.Functions.as_view()),
    *(
        path(f"projects/<uuid:pk>/{tree}/{verb}/", view.as_view(model=model))
        for tree, model in (("items", Item), ("functions", Function))
        for verb, view in (("edits", api.Edits), ("move", api.Move), ("delete", api.Delete), ("merge", api.Merge))
    ),
    path("projects/<uuid:pk>/matrix/marks/", api.Marks.as_view()),
    path("projects/<uuid:pk>/structure/undo/", api.Undo.as_view()),
]
