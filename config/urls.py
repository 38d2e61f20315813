from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language
from drf_spectacular.views import SpectacularSwaggerSplitView

from apps.accounts import urls as accounts
from apps.actions import urls as actions
from apps.ahp import urls as ahp
from apps.archive import urls as archive
from apps.checks import urls as checks
from apps.comments import urls as comments
from apps.csp import urls as csp
from apps.dashboard import urls as dashboard
from apps.demo import urls as demo
from apps.exchange import urls as exchange
from apps.failures import urls as failures
from apps.functions import urls as functions
from apps.growth import urls as growth
from apps.guide import urls as guide
from apps.history import urls as history
from apps.jobs import urls as jobs
from apps.kinds import urls as kinds
from apps.meetings import urls as meetings
from apps.merging import urls as merging
from apps.net import urls as net
from apps.notices import urls as notices
from apps.production import urls as production
from apps.projects import urls as projects
from apps.requirements import urls as requirements
from apps.reuse import urls as reuse
from apps.revisions import urls as revisions
from apps.rounds import urls as rounds
from apps.scales import urls as scales
from apps.structure import urls as structure
from apps.web.views import browser_messages, health, not_found
from apps.webhooks import urls as webhooks
from config.schema.serving import Schema

_APPS = [
    accounts,
    projects,
    jobs,
    notices,
    failures,
    requirements,
    actions,
    history,
    comments,
    rounds,
    kinds,
    net,
    checks,
    exchange,
    functions,
    structure,
    scales,
    revisions,
    merging,
    reuse,
    production,
    growth,
    csp,
    ahp,
    guide,
    dashboard,
    meetings,
    webhooks,
    archive,
    demo,
]

_api = [
    path("schema/", Schema.as_view(), name="schema"),
    path(
        "docs/",
        SpectacularSwaggerSplitView.as_view(url_name="schema", template_name="web/api_browser.html"),
        name="api-docs",
    ),
    *(route for app in _APPS for route in app.routes),
]

handler404 = not_found
handler500 = "apps.web.outages.server_error"
urlpatterns = [
    path("healthz", health),
    path("language/", login_not_required(set_language), name="language"),
    path("messages/<slug:version>/<slug:language>.js", browser_messages, name="messages"),
    path("api/v1/", include(_api)),
    *(page for app in _APPS for page in app.pages),
]
