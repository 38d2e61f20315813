from django.urls import path

from . import api, member_batches, views

pages = [
    path("", views.home, name="home"),
    path("projects/<uuid:pk>/", views.overview, name="project"),
    path("projects/<uuid:pk>/changes/", views.changes, name="changes"),
    path("projects/<uuid:pk>/settings/", views.settings, name="project-settings"),
    path("projects/<uuid:pk>/team/", views.team, name="team"),
    path("members/<uuid:pk>/", views.change_member, name="change-member"),
    path("invitations/<uuid:pk>/revoke/", views.revoke_invitation, name="revoke-invitation"),
    path("join/<str:secret>/", views.join, name="join"),
]
routes = [
    path("projects/", api.Projects.as_view()),
    path("projects/<uuid:pk>/", api.ProjectDetail.as_view()),
    path("projects/<uuid:pk>/members/", api.Members.as_view()),
    path("projects/<uuid:pk>/members/batch/", member_batches.MemberBatch.as_view()),
    path("projects/<uuid:pk>/invitations/", api.Invitations.as_view()),
    path("projects/<uuid:pk>/changes/", api.Changes.as_view()),
    path("members/<uuid:pk>/", api.Member.as_view()),
    path("invitations/<uuid:pk>/", api.InvitationDetail.as_view()),
    path("invitations/accept/", api.Join.as_view()),
    path("files/<uuid:pk>/", api.File.as_view(), name="api-file"),
]
