from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from apps.accounts.authentication import user_of

from .services import build_demo


@require_POST
def add_demo(request: HttpRequest) -> HttpResponse:
    return redirect(build_demo(user_of(request)))
