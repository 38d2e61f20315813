from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from .models import User


class RememberLanguageMiddleware:
    """Keeps the language of a user's pages, for mail. A browser's default never replaces a language already known."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        is_page = response.status_code == 200 and response.get("Content-Type", "").startswith("text/html")
        if is_page and isinstance(user := request.user, User):
            language = request.LANGUAGE_CODE
            chosen = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME) == language
            if user.language != language and (chosen or not user.language):
                User.objects.filter(pk=user.pk).update(language=language)
        return response
