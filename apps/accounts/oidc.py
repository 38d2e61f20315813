"""The conversation with an OpenID Connect provider: the authorization code flow, with PKCE, through Authlib."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext as _

_SESSION_KEY = "oidc"
_FLOW_SECONDS = 900
#: Several tabs may each have started one.
_MOST_FLOWS = 5
_METADATA_SECONDS = 600
_TIMEOUT_SECONDS = 5
#: Only those that a published key can verify, whatever the provider offers.
_ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Provider:
    issuer: str
    client_id: str
    client_secret: str = field(default="", repr=False)
    name: str = "SSO"
    ca_file: str = ""
    admits_anyone: bool = False
    replaces_passwords: bool = False


def configured() -> Provider | None:
    return Provider(**settings.OIDC) if settings.OIDC else None


def replaces_passwords() -> bool:
    return bool((provider := configured()) and provider.replaces_passwords)


def begin(request: HttpRequest, provider: Provider, callback: str, intent: dict[str, str], *, ask: bool) -> str:
    """The provider's page to go to. `finish` gives `intent` back. With `ask`, it is to ask who is at the keyboard."""
    with _talking_to(provider) as client:
        flow = client.create_authorization_url(callback, **({"prompt": "login"} if ask else {}))
    address: str = flow.pop("url")
    flow |= {"callback": callback, "intent": intent, "until": time.time() + _FLOW_SECONDS}
    request.session[_SESSION_KEY] = [*request.session.get(_SESSION_KEY, []), flow][-_MOST_FLOWS:]
    return address


def finish(request: HttpRequest, provider: Provider) -> tuple[dict[str, Any], dict[str, str]]:
    """The verified claims about the person, and the intent with which this browser began."""
    flows = request.session.get(_SESSION_KEY, [])
    flow = next((each for each in flows if each["state"] == request.GET.get("state")), None)
    if flow is None or flow["until"] < time.time():
        raise ValidationError(_("This sign-in has expired, or began in another browser. Start again."))
    request.session[_SESSION_KEY] = [each for each in flows if each is not flow]
    if not request.GET.get("code"):
        logger.warning("The OpenID provider refused a sign-in: %.200r", request.GET.get("error"))
        raise ValidationError(_("%(provider)s did not sign you in.") % {"provider": provider.name})
    with _talking_to(provider) as client:
        token = client.fetch_access_token(
            flow["callback"], code=request.GET["code"], code_verifier=flow["code_verifier"]
        )
        required = {"iss": provider.issuer, "aud": provider.client_id}
        options = {name: {"essential": True, "values": [value]} for name, value in required.items()}
        claims = dict(client.parse_id_token(token, flow["nonce"], options) or {})
        subject = claims.get("sub")
        if not (isinstance(subject, str) and 0 < len(subject) <= 255 and subject.isprintable()):
            raise ValueError("there is no ID token with a usable subject")
        if not claims.keys() & {"preferred_username", "email"} and "userinfo_endpoint" in client.server_metadata:
            more = client.userinfo(token=token)
            claims = {**more, **claims} if more.get("sub") == subject else claims
    return claims, flow["intent"]


@contextmanager
def _talking_to(provider: Provider) -> Iterator[Any]:
    # Imported here, since most installations have no provider and these are slow to load.
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError

    try:
        yield _client(provider, int(time.monotonic() // _METADATA_SECONDS))
    except (AuthlibBaseError, JoseError, OSError, ValueError, LookupError, TypeError, RuntimeError) as error:
        logger.warning("Sign-in through %s failed: %.500r", provider.issuer, error)
        text = _("%(provider)s could not be reached, or its answer was not valid. The server's log says why.")
        raise ValidationError(text % {"provider": provider.name}) from error


@lru_cache(maxsize=1)
def _client(provider: Provider, _period: int) -> Any:
    """Keeps the provider's metadata and keys for one period. A key that is not among them is fetched at once."""
    from authlib.integrations.django_client import DjangoIntegration, DjangoOAuth2App
    from authlib.integrations.requests_client import OAuth2Session

    class Session(OAuth2Session):
        def request(self, *args: Any, **kwargs: Any) -> Any:
            # For each request, since REQUESTS_CA_BUNDLE would override a session's own setting.
            return super().request(*args, **kwargs | {"verify": provider.ca_file or True})

    client = DjangoOAuth2App(
        DjangoIntegration("oidc"),
        client_id=provider.client_id,
        client_secret=provider.client_secret or None,
        server_metadata_url=provider.issuer.rstrip("/") + "/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": _TIMEOUT_SECONDS,
        },
    )
    client.client_cls = Session
    metadata = client.load_server_metadata()
    if metadata.get("issuer") != provider.issuer:
        raise ValueError(f"the provider calls itself {metadata.get('issuer')}; set FAULTSHEET_OIDC_ISSUER to that")
    metadata["id_token_signing_alg_values_supported"] = _ALGORITHMS
    methods = metadata.get("token_endpoint_auth_methods_supported", [])
    if provider.client_secret and "client_secret_post" in methods and "client_secret_basic" not in methods:
        client.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
    return client
