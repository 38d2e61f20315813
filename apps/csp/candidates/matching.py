"""Finds the candidate, or the project's item, that a line of a list names."""

import unicodedata
from collections import defaultdict
from typing import Generic, TypeVar

T = TypeVar("T")


def _folded(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


class Directory(Generic[T]):
    def __init__(self) -> None:
        self._numbers: dict[str, list[tuple[str, T]]] = defaultdict(list)
        self._names: dict[str, list[tuple[str, T]]] = defaultdict(list)

    def add(self, name: str, part_number: str, value: T) -> None:
        name, part_number = _folded(name), _folded(part_number)
        self._names[name].append((part_number, value))
        if part_number:
            self._numbers[part_number].append((name, value))

    def find(self, name: str, part_number: str) -> list[T]:
        """By part number, else by name; but two part numbers are two parts, whatever they are called."""
        name, part_number = _folded(name), _folded(part_number)
        if numbered := self._numbers.get(part_number):
            return [value for own, value in numbered if own == name] or [value for _own, value in numbered]
        named = self._names.get(name, [])
        plain = [value for own, value in named if not own]
        return plain if plain or part_number else [value for _own, value in named]
