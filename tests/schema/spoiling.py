"""Good requests with one part wrong. They pass the checks that stop a random request, and so reach further in."""

from config.schema.reading import resolve

#: What a cell, a name or a figure might hold by mistake.
ODD_TEXT = ["", " ", "\0", "가" * 40_000, "NaN", "1e999", "-1", "0", "9" * 30, "²", "0001-01-01", "9999-12-31"]
ODD = [*ODD_TEXT, "\ud800", None, -1, 0, 0.5, 1e308, 1e-308, 2**63, True, [], {}, [[]]]


def spoiled_bodies(document, schema, value, columns):
    """`columns` are the fields of the records that an edit may name."""
    schema = resolve(document, schema)
    yield from ODD
    if isinstance(value, dict):
        fields = schema.get("properties", {})
        for key in value | fields:
            yield from (
                value | {key: odd} for odd in spoiled_bodies(document, fields.get(key, {}), value.get(key), columns)
            )
        if {"field", "value"} <= value.keys():
            for column, held in columns.items():
                yield from (value | {"field": column, "value": odd, "expected": held} for odd in ODD)
    elif isinstance(value, list) and value:
        yield value + value
        yield from ([odd, *value[1:]] for odd in spoiled_bodies(document, schema.get("items", {}), value[0], columns))


def spoiled_queries(operation):
    names = [each["name"] for each in operation.get("parameters", []) if each["in"] == "query"]
    return [{name: odd} for name in names for odd in ODD_TEXT]
