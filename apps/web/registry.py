"""Places on a page that apps fill from `ready()`, so that a lower app can show what a higher one knows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from django_stubs_ext import StrOrPromise


class _Ordered(Protocol):
    @property
    def order(self) -> int: ...


T = TypeVar("T", bound=_Ordered)


class Slot(Generic[T]):
    def __init__(self) -> None:
        self._entries: list[T] = []

    def add(self, entry: T) -> None:
        self._entries.append(entry)
        self._entries.sort(key=lambda each: each.order)

    def __iter__(self) -> Iterator[T]:
        return iter(self._entries)


@dataclass(frozen=True)
class Link:
    """An entry of a menu. A page marks it as current by naming its `route` as the page's section or tab."""

    order: int
    route: str
    label: StrOrPromise
    icon: str
    #: Gives, for the user, a number to show beside it in the sidebar.
    count: Callable[[Any], int] | None = None


@dataclass(frozen=True)
class Panel:
    """A template, and the function that gives its context from the request and the page's subject."""

    order: int
    template: str
    context: Callable[..., dict[str, Any]] = lambda *_: {}


#: Sidebar entries outside any project.
personal_links: Slot[Link] = Slot()
#: Sidebar entries of a project; their routes take the project's id.
project_links: Slot[Link] = Slot()
