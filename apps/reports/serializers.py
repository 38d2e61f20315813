"""A report as JSON, and its description for the OpenAPI schema. Both follow the dataclasses, so they cannot drift."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, is_dataclass
from datetime import date
from functools import cache
from inspect import getdoc
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema_field
from rest_framework import serializers

from .blocks import Block, Report, Value

_PLAIN: dict[Any, type[serializers.Field]] = {
    str: serializers.CharField,
    int: serializers.IntegerField,
    float: serializers.FloatField,
    bool: serializers.BooleanField,
    date: serializers.DateField,
}


def as_json(report: Report) -> dict[str, Any]:
    return asdict(report)


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "number"}]})
class _ValueField(serializers.Field):
    pass


@cache
def serializer_for(shape: type) -> type[serializers.Serializer]:
    name = "Report" if shape is Report else f"Report{shape.__name__}"
    doc = getdoc(shape) or ""
    body = {each.name: _field(each.type) for each in fields(shape)}
    if shape in get_args(Block):  # or a block would also fit the schema of any kind with fewer fields
        only = {"type": "string", "pattern": f"^{vars(shape)['type']}$", "example": vars(shape)["type"]}
        body["type"] = extend_schema_field(only)(type("Kind", (serializers.CharField,), {}))()
    # A dataclass without a docstring is given its signature as one.
    described = {"__doc__": "" if doc.startswith(f"{shape.__name__}(") else doc, "__module__": __name__}
    return type(f"{name}Serializer", (serializers.Serializer,), body | described)


def _field(hint: Any, **options: Any) -> serializers.Field:
    origin, arguments = get_origin(hint), get_args(hint)
    if hint == Value:
        return _ValueField(allow_null=True)
    if hint == Sequence[Block]:
        kinds: Any = {kind.type: serializer_for(kind) for kind in get_args(Block)}
        return PolymorphicProxySerializer(
            component_name="ReportBlock", serializers=kinds, resource_type_field_name="type", many=True
        )
    if origin in (Union, UnionType):  # of int | float | None, the wider number
        return _field([each for each in arguments if each is not NoneType][-1], allow_null=NoneType in arguments)
    if origin is Literal:  # not an enumeration, since later releases will add to these
        return serializers.CharField(help_text=", ".join(arguments), **options)
    if origin is Sequence:
        return serializers.ListField(child=_field(arguments[0]))
    if origin is Mapping:
        return serializers.DictField(child=_field(arguments[1]))
    if isinstance(hint, type) and is_dataclass(hint):
        return serializer_for(hint)(**options)
    return _PLAIN[hint](**options)


ReportSerializer: Any = serializer_for(Report)
