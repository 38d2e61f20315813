"""What browsers are told to refuse. docs/browser-security.md explains each rule."""

from base64 import b64encode
from collections.abc import Callable
from hashlib import sha256

from django.http import HttpRequest, HttpResponse

#: Plotly adds an empty <style> and fills it by script. This allows that element, and none that holds any text.
_EMPTY = f"'sha256-{b64encode(sha256(b'').digest()).decode()}'"

CONTENT_POLICY = {
    "default-src": ["'none'"],
    "script-src": ["'self'"],
    "style-src": ["'self'", _EMPTY],
    # The stylesheets of Tabler and of the API browser carry their small icons as data.
    "img-src": ["'self'", "data:", "blob:"],
    "font-src": ["'self'"],
    "connect-src": ["'self'"],
    "base-uri": ["'none'"],
    "form-action": ["'self'"],
    "frame-ancestors": ["'none'"],
}
_HEADERS = {
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=(), payment=(), usb=()",
    # A company's proxy must not keep one person's answer for the next.
    "Cache-Control": "private, no-cache",
}


class HeadersMiddleware:
    """Adds the headers that Django's SecurityMiddleware leaves out, unless a view has set its own."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        for name, value in _HEADERS.items():
            response.setdefault(name, value)
        return response
