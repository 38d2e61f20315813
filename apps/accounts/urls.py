from django.urls import path

from . import api, oidc_views, password_api, password_views, user_api, user_file, user_views, views

pages = [
    path("setup/", views.setup, name="setup"),
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-in/oidc/", oidc_views.start, name="oidc-start"),
    path("sign-in/oidc/callback/", oidc_views.callback, name="oidc-callback"),
    path("sign-out/", views.SignOut.as_view(), name="sign-out"),
    path("password/", password_views.forgotten, name="forgotten-password"),
    path("password/<str:secret>/", password_views.set_password, name="set-password"),
    path("users/", user_views.users, name="users"),
    path("users/<uuid:pk>/", user_views.user, name="user"),
    path("account/", views.account, name="account"),
    path("account/tokens/<uuid:token_id>/revoke/", views.revoke_token, name="revoke-token"),
]
routes = [
    path("me/", api.Me.as_view()),
    path("me/password/", password_api.Password.as_view()),
    path("me/sessions/", password_api.OwnSessions.as_view()),
    path("me/single-sign-on/", password_api.OwnSingleSignOn.as_view()),
    path("me/events/", user_api.OwnEvents.as_view()),
    path("users/", user_api.Users.as_view()),
    path("users.<str:extension>", user_file.UsersFile.as_view(), name="users-file"),
    path("users/<uuid:pk>/", user_api.OneUser.as_view()),
    path("users/<uuid:pk>/events/", user_api.Events.as_view()),
    path("users/<uuid:pk>/lock/", user_api.Lock.as_view()),
    path("users/<uuid:pk>/password-link/", user_api.Link.as_view()),
    path("users/<uuid:pk>/sessions/", user_api.Sessions.as_view()),
    path("users/<uuid:pk>/single-sign-on/", user_api.SingleSignOn.as_view()),
    path("users/<uuid:pk>/tokens/", user_api.Tokens.as_view()),
    path("tokens/", api.Tokens.as_view()),
    path("tokens/<uuid:pk>/", api.Token.as_view()),
]
