from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from .errors import Conflict


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """Puts a service's refusal beside the form's fields, so that the page keeps what was typed."""
    try:
        yield
    except Conflict as conflict:
        form.add_error(None, conflict.message)
    except ValidationError as error:
        for name, problems in error.update_error_dict({}).items():
            form.add_error(name if name in form.fields else None, ValidationError(problems))


@contextmanager
def errors_as_messages(request: HttpRequest) -> Iterator[None]:
    """Shows a service's refusal at the top of the next page: for a button that has no field."""
    try:
        yield
    except Conflict as conflict:
        messages.error(request, conflict.message)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
