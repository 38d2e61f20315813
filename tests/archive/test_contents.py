"""A new model or field must be given its place in the archive."""

import re

from django.apps import apps
from django.db import models

from apps.archive import contents, values

#: Unlogged only for their size.
NO_SECRETS = {"revision", "head", "shown", "summary", "ratings"}


def test_every_model_either_travels_or_stays():
    undecided = [
        model._meta.label
        for model in apps.get_models(include_auto_created=True)
        if contents.travels(model) == contents.stays(model)
    ]
    assert undecided == [], "Name each in ALSO or in LEFT_OUT of apps/archive/contents.py"


def test_the_lists_name_only_what_exists():
    known = {name for model in apps.get_models() for name in (model._meta.label, model._meta.app_label)}
    assert {*contents.LEFT_OUT, *contents.ALSO, *contents.WITHHELD} <= known


def test_what_travels_belongs_to_a_project_and_needs_nothing_that_stays():
    for table in contents.tables().values():
        assert table.rule.owned or contents.path_of(table.model) is not None, table.label
        for field in table.fields:
            assert values.check_for(field), field
            if field.is_relation:
                assert contents.is_person(field) or contents.travels(field.related_model), field
        assert not isinstance(table.model._meta.pk, models.IntegerField), "Serial keys clash between installations"


def test_no_field_that_looks_secret_travels():
    for table in contents.tables().values():
        travelling = {field.name for field in table.fields}
        assert travelling & set(getattr(table.model, "unlogged", ())) <= NO_SECRETS, table.label
        assert not [name for name in travelling if re.search("secret|password|token", name)]
