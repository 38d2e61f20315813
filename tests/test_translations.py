"""Every message in the source has its Korean, once, with the same placeholders."""

import ast
import io
import re
from collections import defaultdict
from pathlib import Path

import pytest
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import read_po
from django.utils.translation import templatize

ROOT = Path(__file__).parents[1]
KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_lazy": None,
    "gettext_noop": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
}


def singular(message):
    return message if isinstance(message, str) else message[0]


def in_f_strings(text):
    """The expressions between an f-string's braces, which Babel takes for text before Python 3.12."""
    if not re.search(r"\{[^{}\n]*(\b_|gettext\w*)\(", text):
        return []
    return [ast.unparse(node.value) for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FormattedValue)]


def used(browser):
    """The file of each (context, message) in the source."""
    patterns = ["static/js/**/*.js"] if browser else ["apps/**/*.py", "config/**/*.py", "templates/**/*.*"]
    found = {}
    for path in (path for pattern in patterns for path in ROOT.glob(pattern) if path.is_file()):
        text = path.read_text(encoding="utf-8")
        if path.is_relative_to(ROOT / "templates"):
            text = "\n".join(line.strip() for line in templatize(text).splitlines())
        elif not browser:
            text = "\n".join([text, *in_f_strings(text)])
        method, options = ("javascript", {"parse_template_string": True}) if browser else ("python", {})
        for _line, message, _comments, context in extract(method, io.BytesIO(text.encode()), KEYWORDS, options=options):
            found[context, singular(message)] = path.relative_to(ROOT).as_posix()
    return found


def translated(browser):
    """The (file, Korean) pairs of each (context, message) in the catalogues."""
    found = defaultdict(list)
    for path in (ROOT / "locale" / "ko").glob("*.po"):
        if path.name.endswith(".js.po") == browser:
            with path.open("rb") as file:
                for message in read_po(file, locale="ko"):
                    if message.id:
                        found[message.context, singular(message.id)].append((path.name, singular(message.string)))
    return found


def places(text):
    return set(re.findall(r"%\(\w+\)", text))


@pytest.mark.parametrize("browser", [False, True], ids=["server", "browser"])
def test_catalogues_match_the_source(browser):
    source, korean = used(browser), translated(browser)
    problems = [f"{path}: no Korean for {key}" for key, path in source.items() if key not in korean]
    for key, entries in korean.items():
        name, text = entries[0]
        if key not in source:
            problems.append(f"{name}: unused {key}")
        if len(entries) > 1:
            problems.append(f"{' and '.join(name for name, _ in entries)}: twice {key}")
        if not text or places(text) != places(key[1]):
            problems.append(f"{name}: empty, or other placeholders {key}")
    if problems:
        pytest.fail("\n".join(sorted(problems)), pytrace=False)
