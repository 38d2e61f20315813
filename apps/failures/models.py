"""A worksheet and its failure chains. RPN and AP are derived when read, and never stored."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.functions.models import Link
from apps.projects.models import Project
from apps.projects.records import Record

from .choices import Category, ControlType, ElementType, Kind, SeverityClass, Status
from .methods.priority import TABLES, PriorityTable
from .sources import sources


def _rating(label: StrOrPromise) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    return models.PositiveSmallIntegerField(label, null=True)


def _note(label: StrOrPromise) -> "models.TextField[str, str]":
    return models.TextField(label, blank=True, default="", db_default="")


def _position() -> "models.TextField[str, str]":
    """A key between its neighbours' keys (see `positions`), so that placing a record moves no other."""
    return models.TextField(db_collation="C")


def _worksheet() -> "models.ForeignKey[Worksheet, Worksheet]":
    """A shortcut for reading a whole worksheet. The record's parent already holds the constraint."""
    return models.ForeignKey(Worksheet, models.DO_NOTHING, db_constraint=False, related_name="%(class)ss")


class Worksheet(Record):
    record_type = "worksheet"

    project = models.ForeignKey(Project, models.DO_NOTHING, related_name="worksheets")
    name = models.CharField(_("name"), max_length=200)
    kind = models.CharField(_("kind"), max_length=16, choices=Kind, default=Kind.DESIGN.value, db_default="design")
    design_life = models.FloatField(_("design life"), null=True, blank=True, help_text="In hours.")
    mission_time = models.FloatField(_("mission time"), null=True, blank=True, help_text="In hours.")
    scale = models.PositiveSmallIntegerField(_("rating scale"), default=10, help_text="The highest rating.")
    ap_table = models.CharField(_("AP table"), max_length=64, blank=True, help_text="Empty to follow the project.")
    title_block = models.JSONField(_("title block"), default=list, blank=True)
    archived = models.BooleanField(_("archived"), default=False)

    class Meta:
        verbose_name = _("worksheet")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("worksheet", args=[self.pk])

    @property
    def table_key(self) -> str:
        return self.ap_table or self.project.ap_table

    @property
    def chosen_table(self) -> PriorityTable | None:
        """Whether or not it fits the scale. One of the project's own is read once for each revision."""
        if (key := self.table_key) in TABLES:
            return TABLES[key]
        # Kept on the project, which the worksheets of one list share.
        read, moment = vars(self.project).setdefault("_own_tables", {}), (key, self.project.revision)
        if moment not in read:
            read[moment] = sources.ap_table(self.project_id, key)
        return read[moment]

    @property
    def table(self) -> PriorityTable | None:
        """None where the chosen one does not fit the scale: 4-4-4 on a 1-4 scale must never read "low"."""
        chosen = self.chosen_table
        return chosen if chosen and chosen.scale == self.scale else None

    @property
    def ap_withheld(self) -> str | None:
        """Why the worksheet has no AP, where it has none."""
        if self.table:
            return None
        if self.chosen_table is None:
            return str(_("AP and required action are withheld: the chosen AP table no longer exists."))
        reason = _(
            "AP and required action are withheld: the AP table is for 1-%(fits)d ratings, and this scale is 1-%(top)d."
        )
        return reason % {"fits": self.chosen_table.scale, "top": self.scale}


class Column(Record):
    """A custom column. Its cells are in `Row.custom`, and stay there when it is deleted, so that it can be restored."""

    record_type = "column"

    worksheet = models.ForeignKey(Worksheet, models.DO_NOTHING, related_name="columns")
    name = models.CharField(_("name"), max_length=200)
    position = _position()

    class Meta:
        verbose_name = _("column")
        ordering = ["position", "id"]


class View(Record):
    """A named choice of filters, order and columns, which the whole team can open."""

    record_type = "view"

    worksheet = models.ForeignKey(Worksheet, models.DO_NOTHING, related_name="views")
    name = models.CharField(_("name"), max_length=100)
    query = models.CharField(max_length=8000, blank=True, help_text="The query string of the worksheet's page.")

    class Meta:
        verbose_name = _("saved view")


class Mode(Record):
    record_type = "mode"

    worksheet = models.ForeignKey(Worksheet, models.DO_NOTHING, related_name="modes")
    link = models.ForeignKey(Link, models.DO_NOTHING, related_name="modes")
    text = models.TextField(_("failure mode"), blank=True)
    category = models.CharField(_("failure category"), max_length=1, choices=Category, blank=True)
    severity_class = models.CharField(
        _("severity class"), max_length=3, choices=SeverityClass, blank=True, default="", db_default=""
    )
    alpha = models.FloatField(_("mode ratio"), null=True)
    beta = models.FloatField(_("effect probability"), null=True)
    #: The item's failures per million hours, where this mode does not take them from the item.
    failure_rate = models.FloatField(_("failure rate"), null=True)
    #: In hours, where it is not the worksheet's mission time.
    operating_time = models.FloatField(_("operating time"), null=True)

    class Meta:
        verbose_name = _("failure mode")


class Effect(Record):
    record_type = "effect"

    worksheet = _worksheet()
    mode = models.ForeignKey(Mode, models.DO_NOTHING, related_name="effects")
    text = models.TextField(_("effect"), blank=True)
    severity = _rating(_("severity"))

    class Meta:
        verbose_name = _("effect")


class Cause(Record):
    record_type = "cause"

    worksheet = _worksheet()
    mode = models.ForeignKey(Mode, models.DO_NOTHING, related_name="causes")
    text = models.TextField(_("cause"), blank=True)
    occurrence = _rating(_("occurrence"))
    control_type = models.CharField(_("control type"), max_length=2, choices=ControlType, blank=True)
    prevention_control = models.TextField(_("prevention control"), blank=True)
    detection_control = models.TextField(_("detection control"), blank=True)
    detection = _rating(_("detection"))
    work_element = _note(_("work element"))
    element_type = models.CharField("4M", max_length=16, choices=ElementType, blank=True, default="", db_default="")
    special_characteristic = _note(_("special characteristic"))
    # The rest make the cause's line of the control plan.
    characteristic = _note(_("process characteristic"))
    specification = _note(_("specification"))
    measurement = _note(_("measurement technique"))
    sample_size = _note(_("sample size"))
    sample_frequency = _note(_("sample frequency"))
    reaction_plan = _note(_("reaction plan"))

    class Meta:
        verbose_name = _("cause")


class Row(Record):
    """One line of a worksheet. Its effect and its cause belong to its mode.

    Its S is its own, else its effect's; a row that has no effect takes that of the mode's worst effect.
    """

    record_type = "row"
    keyed = ("custom",)

    worksheet = models.ForeignKey(
        Worksheet, models.DO_NOTHING, db_constraint=False, db_index=False, related_name="rows"
    )
    mode = models.ForeignKey(Mode, models.DO_NOTHING, related_name="rows")
    effect = models.ForeignKey(Effect, models.DO_NOTHING, null=True, related_name="rows")
    cause = models.ForeignKey(Cause, models.DO_NOTHING, null=True, related_name="rows")
    severity = _rating(_("severity"))
    position = _position()
    #: Text by the id of its `Column`.
    custom = models.JSONField(_("custom column"), default=dict)

    class Meta:
        verbose_name = _("row")
        indexes = [models.Index(fields=["worksheet", "position", "id"])]


class Action(Record):
    """A recommended action. A rating that it leaves empty is not rated again."""

    record_type = "action"

    worksheet = _worksheet()
    row = models.ForeignKey(Row, models.DO_NOTHING, related_name="actions")
    position = _position()
    text = models.TextField(_("recommended action"), blank=True)
    #: As typed or imported; it may be a team or a supplier. `assignee` is the member whom it names, if any.
    owner = models.TextField(_("action owner"), blank=True)
    assignee = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    due_date = models.DateField(_("due date"), null=True)
    status = models.CharField(_("status"), max_length=24, choices=Status, default=Status.OPEN)
    evidence = models.TextField(_("evidence"), blank=True)
    #: Files given as evidence: {id, name, size} of each `StoredFile`.
    attachments = models.JSONField(default=list)
    severity = _rating(_("severity after"))
    occurrence = _rating(_("occurrence after"))
    detection = _rating(_("detection after"))

    class Meta:
        verbose_name = _("recommended action")
