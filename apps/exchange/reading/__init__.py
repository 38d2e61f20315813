"""Turns a workbook into worksheet drafts, with no database."""

from .fields import FIELDS
from .reader import open_workbook, read_fmea
from .results import (
    CUSTOM,
    IGNORED,
    Column,
    Finding,
    FindingGroup,
    Option,
    Question,
    Reading,
    SheetChoice,
    SheetReading,
    SkippedSheet,
)

__all__ = [
    "CUSTOM",
    "FIELDS",
    "IGNORED",
    "Column",
    "Finding",
    "FindingGroup",
    "Option",
    "Question",
    "Reading",
    "SheetChoice",
    "SheetReading",
    "SkippedSheet",
    "open_workbook",
    "read_fmea",
]
