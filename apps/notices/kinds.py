"""What a notice says. It is stored as a key, so that each reader sees it in their own language."""

from django_stubs_ext import StrOrPromise

#: A lazily translated sentence for each kind, which may use %(actor)s and %(subject)s. Apps add theirs in `ready()`.
sentences: dict[str, StrOrPromise] = {}
