"""Django settings, read from the environment. docs/operations.md lists the variables."""

import os
import secrets
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import django_stubs_ext
from psycopg.conninfo import conninfo_to_dict

from apps.web.headers import CONTENT_POLICY
from config import paths, proxy, sign_in
from config.catalogs import compile_catalogs
from config.schema.tags import TAGS

django_stubs_ext.monkeypatch()


def _listed(name: str, default: str = "") -> list[str]:
    return [part.strip() for part in os.environ.get(name, default).split(",") if part.strip()]


def _database(url: str) -> dict[str, Any]:
    parts: dict[str, Any] = conninfo_to_dict(url)
    named = {"NAME": "dbname", "USER": "user", "PASSWORD": "password", "HOST": "host", "PORT": "port"}
    return {
        "ENGINE": "config.database",
        **{setting: parts.pop(key, "") for setting, key in named.items()},
        "CONN_HEALTH_CHECKS": True,
        "OPTIONS": {**parts, "pool": {"min_size": 2, "max_size": 20, "timeout": 1, "reconnect_timeout": 1}},
    }


DATA_DIR = paths.data_dir()
DEBUG = os.environ.get("FAULTSHEET_DEBUG") == "1"
# The command line sets the key from the data folder. A process that serves nobody gets a throwaway one.
SECRET_KEY = os.environ.get("FAULTSHEET_SECRET_KEY") or secrets.token_urlsafe(50)
ALLOWED_HOSTS = _listed("FAULTSHEET_ALLOWED_HOSTS", "localhost,127.0.0.1,[::1]")
CSRF_TRUSTED_ORIGINS = _listed("FAULTSHEET_TRUSTED_ORIGINS")
#: When set, creating the first administrator asks for it. `serve` sets it where others can reach the server.
SETUP_CODE = os.environ.get("FAULTSHEET_SETUP_CODE", "")

#: uvicorn takes a request's address and scheme from these alone, so there is no SECURE_PROXY_SSL_HEADER to forge.
TRUSTED_PROXIES = proxy.trusted_proxies(os.environ)
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = proxy.uses_https(os.environ)
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
SECURE_HSTS_SECONDS = proxy.hsts_seconds(os.environ)
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = SECURE_SSL_REDIRECT

DATABASES = {"default": _database(os.environ.get("DATABASE_URL") or "postgresql:///faultsheet")}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.humanize",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "apps.web",
    "apps.reports",
    "apps.accounts",
    "apps.projects",
    "apps.jobs",
    "apps.webhooks",
    "apps.notices",
    "apps.functions",
    "apps.failures",
    "apps.requirements",
    "apps.actions",
    "apps.history",
    "apps.comments",
    "apps.rounds",
    "apps.net",
    "apps.checks",
    "apps.kinds",
    "apps.exchange",
    "apps.structure",
    "apps.scales",
    "apps.revisions",
    "apps.merging",
    "apps.reuse",
    "apps.production",
    "apps.growth",
    "apps.csp",
    "apps.ahp",
    "apps.guide",
    "apps.dashboard",
    "apps.meetings",
    "apps.archive",
    "apps.demo",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.web.headers.HeadersMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "apps.projects.middleware.UploadLimitMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.accounts.rates.RateLimitMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "apps.web.middleware.TimeZoneMiddleware",
    "apps.accounts.middleware.RememberLanguageMiddleware",
]
ROOT_URLCONF = "config.urls"
QUEUE_APPLICATION = "config.celery.app"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [paths.ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "apps.web.tags"],
        },
    }
]

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
OIDC = sign_in.provider()
REQUESTS_PER_MINUTE = sign_in.requests_per_minute()
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"
CONTENT_SECURITY_POLICY = {"DIRECTIVES": CONTENT_POLICY}
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 1024 * 1024

#: The address at which users reach this server, for links in mail and QR codes.
PUBLIC_URL = os.environ.get("FAULTSHEET_PUBLIC_URL", "").rstrip("/")
EMAIL_HOST = os.environ.get("FAULTSHEET_SMTP_HOST", "")
_smtp_security = os.environ.get("FAULTSHEET_SMTP_SECURITY", "").lower() or "starttls"
_smtp_ports = {"starttls": "587", "tls": "465", "none": "25"}
_smtp_port = os.environ.get("FAULTSHEET_SMTP_PORT") or _smtp_ports.get(_smtp_security, "")
if _smtp_security not in _smtp_ports:
    raise SystemExit("FAULTSHEET_SMTP_SECURITY must be starttls, tls or none.")
if not (_smtp_port.isdecimal() and 0 < int(_smtp_port) < 65536):
    raise SystemExit("FAULTSHEET_SMTP_PORT must be a number from 1 to 65535.")
EMAIL_PORT = int(_smtp_port)
EMAIL_USE_TLS = _smtp_security == "starttls"
EMAIL_USE_SSL = _smtp_security == "tls"
EMAIL_HOST_USER = os.environ.get("FAULTSHEET_SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("FAULTSHEET_SMTP_PASSWORD", "")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("FAULTSHEET_MAIL_FROM") or "Faultsheet <faultsheet@localhost>"
#: The only addresses, with what lies under them, to which webhooks are sent.
WEBHOOK_TARGETS = _listed("FAULTSHEET_WEBHOOK_TARGETS")

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ko", "한국어")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [paths.ASSETS / "locale"]
TIME_ZONE = os.environ.get("FAULTSHEET_TIME_ZONE", "UTC")
if paths.IN_CHECKOUT:
    compile_catalogs(LOCALE_PATHS[0])
CATALOG_VERSION = paths.fingerprint(LOCALE_PATHS[0], pattern="djangojs.mo")

_plotly = find_spec("plotly")
assert _plotly and _plotly.origin
_plotly_files = Path(_plotly.origin).parent / "package_data"
STATICFILES_DIRS = [paths.ASSETS / "static", ("plotly", _plotly_files)]
# Files are served from where they are installed, so there is no collectstatic step. ES modules import each other by
# plain names, so the folder's address carries the version, and browsers can keep every file without asking again.
STATIC_URL = f"/static/{paths.fingerprint(paths.ASSETS / 'static', _plotly_files)}/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 30 * 24 * 3600

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.accounts.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["apps.accounts.rates.Throttle"],
    "DEFAULT_PARSER_CLASSES": [
        "apps.web.parsing.JSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["apps.web.api.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "apps.web.api.Pagination",
    "DEFAULT_SCHEMA_CLASS": "config.schema.inspecting.AutoSchema",
    "EXCEPTION_HANDLER": "apps.web.api.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Faultsheet API",
    "VERSION": "1",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN`. Make a token on your account page or with `faultsheet token`.",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_NAME_OVERRIDES": {
        "ArchiveOutcomeEnum": "apps.archive.importing.Outcome",
        "DeliveryKindEnum": "apps.webhooks.models.Kind",
        "DeliveryStateEnum": "apps.webhooks.models.State",
        "DeliveryProblemEnum": "apps.webhooks.models.Problem",
        "PriorityEnum": "apps.failures.methods.priority.LEVELS",
        "WorksheetKindEnum": "apps.failures.choices.Kind",
        "ReportFormatEnum": "apps.reports.files.FORMATS",
        "DocumentFormatEnum": ["xlsx", "csv", "pdf"],
        "MarkEnum": "apps.functions.choices.Mark",
        "TableFormatEnum": ["xlsx", "csv"],
        "CheckRuleEnum": "apps.checks.serializers.RULE_KEYS",
        "FindingStateEnum": "apps.checks.finding.STATES",
        "ItemRelationEnum": "apps.net.methods.graph.RELATIONS",
        "RoundStateEnum": "apps.rounds.models.RoundState",
        "RatedEnum": "apps.rounds.models.Rated",
        "RevisionStateEnum": "apps.revisions.models.RevisionState",
        "DifferenceKindEnum": "apps.revisions.comparing.KINDS",
        "MergeStateEnum": "apps.merging.models.MergeState",
        "MergeSideEnum": "apps.merging.serializers.SIDES",
        "MergeGroupEnum": "apps.merging.serializers.SCOPES",
        "ProposalKindEnum": "apps.merging.serializers.KINDS",
        "AhpMethodEnum": "apps.ahp.models.Method",
        "AhpAggregationEnum": "apps.ahp.models.Aggregation",
        "AnswerChannelEnum": "apps.ahp.models.Channel",
        "CspListKeyEnum": ["first", "updated"],
        "StatusEnum": "apps.failures.choices.Status",
        "CspStageKeyEnum": "apps.csp.models.StageKey",
        "TopicKindEnum": "apps.meetings.models.Kind",
        "TopicOutcomeEnum": "apps.meetings.models.Outcome",
        "VoteChoiceEnum": "apps.meetings.models.Choice",
        "ActionItemStatusEnum": "apps.meetings.models.ItemStatus",
        "CspStageStateEnum": "apps.csp.models.StageState",
        "CspLineStatusEnum": "apps.csp.stages.serializers.STATUSES",
        "GrowthMapAxisEnum": "apps.growth.methods.study_settings.MAP_AXES",
        "ImportStateEnum": "apps.exchange.models.ImportState",
    },
    "TAGS": TAGS,
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "config.schema.errors.declare_errors",
        "config.schema.bodies.finish_bodies",
    ],
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "docExpansion": "none", "defaultModelsExpandDepth": -1},
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {"outages": {"()": "apps.web.outages.BriefOutages"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["outages"]}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "django.security.DisallowedHost": {"filters": [proxy.UnknownHost()]},
        "psycopg.pool": {"level": "ERROR"},
    },
}
