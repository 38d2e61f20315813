"""The shapes of the production routes. Values of rows and records are checked in `cells`, as typed ones are."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from apps.functions.choices import RateUnit
from apps.projects.serializers import WrittenSerializer

from ..services.evidence import MOST_LISTED
from ..services.rows import MOST_ROWS


@extend_schema_field({"oneOf": [{"type": "number"}, {"type": "string"}]})
class _Number(s.JSONField):
    def __init__(self, help_text: str | None = None) -> None:
        super().__init__(required=False, allow_null=True, help_text=help_text)


def _text(help_text: str | None = None) -> s.CharField:
    return s.CharField(required=False, allow_blank=True, allow_null=True, help_text=help_text)


def _numbers(help_text: str) -> s.ListField:
    return s.ListField(child=s.FloatField(), max_length=4, required=False, allow_null=True, help_text=help_text)


def _optional() -> dict[str, Any]:
    return {"required": False, "allow_null": True}


class ProductionRowInputSerializer(s.Serializer):
    id = s.UUIDField(required=False)
    reference = _text("The row's code. One is given if you send none.")
    kind = s.CharField(required=False, help_text="part or process.")
    item = _text()
    failure_mode = _text()
    effect = _Number("1 to 5. Empty to follow the FMECA's severity class.")
    failure_rate = _Number("Empty to follow the FMECA.")
    failure_rate_unit = _text(f"One of {', '.join(RateUnit.values)}.")
    similar_part = _text("Whose rate that is.")
    lives = s.JSONField(**_optional(), help_text="A list of the hours to each failure in DT/OT.")
    failure_free_hours = _Number()
    severity = _Number("Of a process, 1 to 10.")
    occurrence = _Number()
    detection = _Number()
    observed_hours = _Number("Empty to follow the project.")
    entered_score = _Number()
    known_level = _Number()
    action = _text()
    likelihood_after = _Number()
    effect_after = _Number()


class NewProductionRowsSerializer(s.Serializer):
    records = s.ListField(child=ProductionRowInputSerializer(), min_length=1, max_length=MOST_ROWS)


class FaultCountsSerializer(s.Serializer):
    line_defects = s.IntegerField(required=False, min_value=0)
    corrective_requests = s.IntegerField(required=False, min_value=0)
    field_failures = s.IntegerField(required=False, min_value=0)
    complaints = s.IntegerField(required=False, min_value=0)


class ProductionTieSerializer(s.Serializer):
    production_row = s.UUIDField()
    reference = s.CharField()
    worksheet = s.UUIDField()
    row = s.UUIDField()
    cause = s.UUIDField(allow_null=True)
    name = s.CharField()
    by = s.CharField(help_text="chosen, name or source.")
    occurrence = s.IntegerField(allow_null=True)
    contradicted = s.BooleanField()
    supported = s.DictField(allow_null=True, help_text="estimate, low, high; rank, lowest_rank, highest_rank.")
    life = s.FloatField(allow_null=True, help_text="The hours that those probabilities are for.")
    faults = s.IntegerField()
    units = s.IntegerField(allow_null=True)
    hours = s.FloatField(allow_null=True, help_text="Tested, where there are no lots yet.")


class ProductionRowSerializer(ProductionRowInputSerializer, FaultCountsSerializer):
    source = s.UUIDField(allow_null=True, help_text="An FMECA's mode, or a process FMEA's row.")  # type: ignore[assignment]
    worksheet = s.UUIDField(allow_null=True)
    design_row = s.UUIDField(allow_null=True, help_text="Set it through `edits/`.")
    cause = s.CharField()
    rate_used = s.FloatField(allow_null=True, help_text="Per hour.")
    effect_used = s.IntegerField(allow_null=True)
    hours_used = s.FloatField()
    units = s.IntegerField()
    initial = s.DictField(allow_null=True, help_text="As `calc/initial-production-risk/`.")
    process = s.DictField(allow_null=True)
    mass = s.DictField(allow_null=True, help_text="As `calc/mass-production-risk/`.")
    stages = s.DictField(help_text="design, initial, mass and after: each {likelihood, effect, risk} or null.")
    risk = s.CharField(allow_null=True, help_text="Of the latest stage that has evidence.")
    tie = ProductionTieSerializer(allow_null=True)
    notes = s.ListField(child=s.CharField())


class ProductionRecordSerializer(FaultCountsSerializer):
    lot = s.CharField(help_text="Its name.")
    lot_date = s.DateField(required=False, help_text="A new lot without one takes its earliest record's date.")
    units = s.IntegerField(required=False, min_value=1, help_text="Of the whole lot. A new lot needs them.")
    lot_item = _text("Where the lot is of one item, and not of whole products.")
    record = _text("Your own number for the record.")
    date = s.DateField(required=False)
    row = _text("The production row's code.")
    item = _text()
    failure_mode = _text()


class ProductionRecordsSerializer(s.Serializer):
    records = ProductionRecordSerializer(many=True)


class ProductionSentSerializer(WrittenSerializer):
    added = s.IntegerField()
    replaced = s.IntegerField()
    unchanged = s.IntegerField()
    lots_added = s.IntegerField()
    lots_changed = s.IntegerField()
    unmatched = s.IntegerField(help_text="Names that belong to no one row.")
    corrections = s.ListField(child=s.DictField(), help_text="The first 1,000, each with `old` and `new`.")


class ProductionLotSerializer(FaultCountsSerializer):
    id = s.UUIDField()
    name = s.CharField()
    date = s.DateField()
    units = s.IntegerField()
    item = s.CharField()
    records = s.IntegerField()


class ProductionFaultSerializer(FaultCountsSerializer):
    id = s.UUIDField()
    lot = s.UUIDField()
    lot_name = s.CharField()
    row = s.CharField(help_text="The code of its production row, if it has one.")
    subject = s.UUIDField()
    item = s.CharField()
    failure_mode = s.CharField()
    record = s.CharField()
    date = s.DateField(allow_null=True)
    previous = s.ListField(child=s.IntegerField(), allow_null=True, help_text="The counts before a correction.")


class FaultQuerySerializer(s.Serializer):
    lot = s.UUIDField(required=False)
    corrected = s.BooleanField(default=False)
    limit = s.IntegerField(default=100, min_value=1, max_value=10_000)
    offset = s.IntegerField(default=0, min_value=0, max_value=10**9)


class MissedFaultSerializer(FaultCountsSerializer):
    subject = s.UUIDField()
    item = s.CharField()
    failure_mode = s.CharField()
    faults = s.IntegerField()
    candidates = s.ListField(child=s.UUIDField(), help_text="Production rows that share its name.")
    design_rows = s.ListField(child=s.UUIDField(), help_text="DFMEA rows of its name. None: the DFMEA missed it.")


class TieFaultSerializer(s.Serializer):
    subject = s.UUIDField()
    row = s.UUIDField(**_optional())
    design_row = s.UUIDField(**_optional())


class ProductionWorksheetSerializer(s.Serializer):
    worksheet = s.UUIDField()


class AddMissedModeSerializer(ProductionWorksheetSerializer):
    subject = s.UUIDField()


class ProductionIdsSerializer(s.Serializer):
    ids = s.ListField(child=s.UUIDField(), min_length=1, max_length=MOST_ROWS)


class FaultIdsSerializer(s.Serializer):
    ids = s.ListField(child=s.UUIDField(), min_length=1, max_length=MOST_LISTED)


class ProductionUndoSerializer(s.Serializer):
    change = s.IntegerField(min_value=1, max_value=2**31 - 1)


class DesignRowQuerySerializer(s.Serializer):
    q = s.CharField(default="", allow_blank=True, max_length=200)


class DesignRowSerializer(s.Serializer):
    id = s.UUIDField()
    name = s.CharField()
    worksheet = s.CharField(help_text="Its name.")


class ProductionSettingsSerializer(s.Serializer):
    likelihood_cuts = _numbers("The highest probability of levels 1 to 4.")
    life_ratio_cuts = _numbers("Percentages of the design MTBF.")
    matrix = s.ListField(child=s.CharField(), max_length=5, **_optional(), help_text="From likelihood 1, by effect.")
    observed_hours = s.FloatField(**_optional())
    prior_units = s.FloatField(**_optional())
    score_per_units = s.FloatField(**_optional())
    score_coefficients = _numbers("Constant, plant, field.")
    score_cuts = _numbers("The scores at which levels 2 to 5 start.")
    process_rpn_threshold = s.IntegerField(**_optional())
    credible_level = s.FloatField(**_optional())
    own = s.ListField(child=s.CharField(), read_only=True, help_text="Those that the project has set.")
    our_defaults = s.ListField(child=s.CharField(), read_only=True, help_text="Defaults in use that no source gives.")
