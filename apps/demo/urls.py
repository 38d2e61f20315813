from django.urls import path

from . import api, views

pages = [path("demo/", views.add_demo, name="demo")]
routes = [path("demo/", api.DemoProject.as_view())]
