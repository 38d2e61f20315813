from django.contrib.auth.views import LogoutView
from django.urls import path

from . import api, password_api, views

pages = [
    path("setup/", views.setup, name="setup"),
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("account/", views.account, name="account"),
    path("account/tokens/<uuid:token_id>/revoke/", views.revoke_token, name="revoke-token"),
]
routes = [
    path("me/", api.Me.as_view()),
    path("me/password/", password_api.Password.as_view()),
    path("tokens/", api.Tokens.as_view()),
    path("tokens/<uuid:pk>/", api.Token.as_view()),
]
