from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from apps.accounts import urls as accounts
from apps.actions import urls as actions
from apps.comments import urls as comments
from apps.demo import urls as demo
from apps.exchange import urls as exchange
from apps.failures import urls as failures
from apps.history import urls as history
from apps.jobs import urls as jobs
from apps.merging import urls as merging
from apps.notices import urls as notices
from apps.projects import urls as projects
from apps.revisions import urls as revisions
from apps.rounds import urls as rounds
from apps.scales import urls as scales
from apps.web.views import browser_messages, health

_APPS = [
    accounts,
    projects,
    jobs,
    notices,
    failures,
    actions,
    history,
    comments,
    rounds,
    exchange,
    scales,
    revisions,
    merging,
    demo,
]

_api = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    *(route for app in _APPS for route in app.routes),
]

urlpatterns = [
    path("healthz", health),
    path("language/", login_not_required(set_language), name="language"),
    path("messages/<slug:version>/<slug:language>.js", browser_messages, name="messages"),
    path("api/v1/", include(_api)),
    *(page for app in _APPS for page in app.pages),
]
