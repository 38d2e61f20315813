"""The 16 steps of Seo et al. 2022, each with its progress and the way to what it lacks."""

from dataclasses import dataclass, field, replace
from uuid import UUID

from django.core.cache import cache
from django.urls import reverse
from django.utils.translation import get_language, pgettext
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.choices import Kind
from apps.projects import access
from apps.projects.ledger import consistent_read

from .counting import Counts, count

_CACHED_SECONDS = 3600


@dataclass(frozen=True)
class Place:
    """A worksheet in which some of what a step lacks lies."""

    name: str
    missing: int
    url: str


@dataclass(frozen=True)
class Measure:
    #: What is counted.
    counts: str
    done: int
    total: int
    url: str
    #: What to do while it falls short.
    advice: str
    places: list[Place] = field(default_factory=list)
    #: Whether having nothing to count is as good as being done.
    may_be_empty: bool = False

    @property
    def complete(self) -> bool:
        return self.done == self.total and (self.total > 0 or self.may_be_empty)


@dataclass(frozen=True)
class Step:
    number: int
    title: str
    measures: list[Measure]

    @property
    def complete(self) -> bool:
        return all(each.complete for each in self.measures)

    @property
    def shown(self) -> Measure:
        """The first measure that falls short, else the last."""
        return next((each for each in self.measures if not each.complete), self.measures[-1])

    @property
    def state(self) -> str:
        return "complete" if self.complete else "started" if any(each.done for each in self.measures) else "waiting"


@dataclass(frozen=True)
class Progress:
    revision: int
    steps: list[Step]
    #: How many rows the steps count.
    rows: int

    @property
    def completed(self) -> int:
        return sum(each.complete for each in self.steps)

    @property
    def next(self) -> Step | None:
        return next((each for each in self.steps if not each.complete), None)


def read_progress(user: User, pk: UUID) -> Progress:
    with consistent_read():
        project = access.find_project(user, pk)
        key = f"steps:{pk}:{project.head}:{get_language()}"
        if (progress := cache.get(key)) is None:
            counts = count(project)
            rows = sum(each["rows"] for each in counts.worksheets.values())
            progress = Progress(project.revision, _Builder(pk, counts).steps(), rows)
            cache.set(key, progress, _CACHED_SECONDS)
        return progress


class _Builder:
    def __init__(self, project: UUID, counts: Counts) -> None:
        self.project, self.counts = project, counts

    def steps(self) -> list[Step]:
        titled = (*self._define(), *self._analyse(), *self._rate_and_act())
        return [Step(number, title, measures) for number, (title, measures) in enumerate(titled, 1)]

    def _page(self, route: str) -> str:
        return reverse(route, args=[self.project])

    def _listed(self, name: str, among: str, route: str, query: str, counts: str, advice: str) -> Measure:
        done, total = self.counts.project[name], self.counts.project[among]
        return Measure(counts, done, total, self._page(route) + query * (done < total), advice)

    def _rows(self, name: str, query: str, counts: str, advice: str, among: str = "rows") -> Measure:
        """A process worksheet has no failure category, and a worksheet without AP is mended in its settings."""
        sheets = self.counts.worksheets
        sheets = {each: own for each, own in sheets.items() if name != "category" or each.kind == Kind.DESIGN}
        places = [
            Place(each.name, own[among] - own[name], f"{each.get_absolute_url()}?{query}")
            if not (name == "ap" and own["withheld"])
            else Place(each.name, own[among], reverse("worksheet-settings", args=[each.pk]))
            for each, own in sheets.items()
            if own[name] < own[among]
        ]
        elsewhere = next(iter(sheets)).get_absolute_url() if len(sheets) == 1 else self._page("worksheets")
        done, total = (sum(own[key] for own in sheets.values()) for key in (name, among))
        return Measure(counts, done, total, places[0].url if places else elsewhere, advice, places)

    def _empty(self, name: str, counts: str, advice: str) -> Measure:
        return self._rows(name, f"is.{name}=&field={name}", counts, advice)

    def _define(self) -> list[tuple[str, list[Measure]]]:
        worded = self._listed(
            *("worded", "requirements", "requirements", "?show=incomplete&field=text"),
            _("requirements written"),
            _("List what the statement of work asks for. Type the requirements, paste them or import a file."),
        )
        whole = self._listed(
            *("whole", "definitions", "definitions", "?show=incomplete&field=text"),
            _("definitions with class and criteria"),
            _("Define what counts as a failure, whether it is essential, and how it is scored."),
        )
        linked = self._listed(
            *("linked", "requirements", "requirements", "?show=unlinked&field=functions"),
            _("requirements with a function"),
            _("Link each requirement to the functions that meet it, making them as you go."),
        )
        cells = self._listed(
            *("failing", "cells", "matrix", "?show=uncovered"),
            _("essential cells with a failure mode"),
            _("Mark in the matrix which items each function needs, and find how each essential cell can fail."),
        )
        covered = self._listed(
            *("covered", "requirements", "trace", "#gaps-section"),
            _("requirements that reach a failure mode"),
            _("Give the functions of these requirements a failure mode."),
        )
        named = self._empty("failure_mode", _("rows with a failure mode"), _("Say how the function fails on each row."))
        # A team that brings its worksheet has found its modes without the matrix.
        modes = [replace(cells, may_be_empty=named.total > 0), replace(covered, may_be_empty=True), named]
        return [
            (pgettext("step", "Requirements"), [worded]),
            (pgettext("step", "Failure definitions"), [whole]),
            (pgettext("step", "Functions"), [linked]),
            (pgettext("step", "Failure modes"), modes),
        ]

    def _analyse(self) -> list[tuple[str, list[Measure]]]:
        effect = self._empty(
            "effect", _("rows with an effect"), _("Say what each failure does to the user or mission.")
        )
        severity = self._empty("severity", _("rows with S"), _("Rate how severe each effect is."))
        category = self._empty(
            "category",
            _("design rows with a category"),
            _("Class each failure as safety, reliability, maintainability or other."),
        )
        cause = self._empty("cause", _("rows with a cause"), _("Find what could cause each failure."))
        return [
            (pgettext("step", "Effects"), [effect]),
            (pgettext("step", "Severity"), [severity]),
            (pgettext("step", "Failure category"), [replace(category, may_be_empty=effect.total > 0)]),
            (pgettext("step", "Causes"), [cause]),
        ]

    def _rate_and_act(self) -> list[tuple[str, list[Measure]]]:
        control = self._rows(
            "control",
            "is.control_type=&is.prevention_control=&is.detection_control=&field=detection_control",
            _("rows with a control"),
            _("Name what now prevents or detects each cause."),
        )
        occurrence = self._empty(
            "occurrence", _("rows with O"), _("Rate how likely each cause is, from its predicted failure rate.")
        )
        detection = self._empty("detection", _("rows with D"), _("Rate how well the controls would detect each cause."))
        rpn = self._rows("rpn", "filter=unrated&field=severity", _("rows with an RPN"), _("Give each row S, O and D."))
        ap = self._rows(
            *("ap", "filter=unrated&field=severity", _("rows with an AP")),
            _("AP needs S, O and D, and an AP table that fits the worksheet's scale."),
        )
        action = self._rows(
            *("action", "filter=needs-action&field=action", _("priority rows with an action")),
            _("Recommend an action for each row that requires one."),
            among="required",
        )
        completed = self._rows(
            *("completed", "filter=not-completed&field=evidence", _("priority rows with actions done")),
            _("Carry out the actions, give their evidence and mark them completed."),
            among="required",
        )
        rerated = self._rows(
            *("rerated", "filter=not-rerated&field=occurrence_after", _("priority rows rated again")),
            _("Rate each of these rows again after its completed action, even where a rating stays the same."),
            among="required",
        )
        return [
            (pgettext("step", "Current controls"), [control]),
            (pgettext("step", "Occurrence"), [occurrence]),
            (pgettext("step", "Detection"), [detection]),
            ("RPN", [rpn]),
            (pgettext("step", "Action priority"), [ap]),
            (pgettext("step", "Recommended actions"), [replace(action, may_be_empty=ap.complete)]),
            (pgettext("step", "Design change"), [replace(completed, may_be_empty=ap.complete)]),
            (pgettext("step", "RPN after action"), [replace(rerated, may_be_empty=ap.complete)]),
        ]
