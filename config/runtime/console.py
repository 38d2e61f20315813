"""The terminal's language and encoding."""

import codecs
import io
import json
import locale
import os
import sys


def language() -> str:
    """Korean where the user's system speaks it, otherwise English."""
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if name not in ("C", "POSIX"):
        name = os.environ.get("LANGUAGE") or name
    if sys.platform == "win32" and not name:
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return "ko" if locale.normalize(name.partition(":")[0]).startswith("ko_") else "en"


def accept_any_text() -> None:
    """Keeps a letter that the terminal's encoding lacks from ending the program."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # "ASCII" means that no locale is set up, and such terminals show UTF-8.
            stream.reconfigure(encoding="utf-8" if _encoding(stream) == "ascii" else None, errors="replace")


def keep_json_exact() -> None:
    """Outside UTF-8, writes JSON's own escapes, which read the same in every encoding and lose no letter."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        codecs.register_error("json-escape", _escape)
        sys.stdout.reconfigure(encoding=None if _encoding(sys.stdout) == "utf-8" else "ascii", errors="json-escape")


def _encoding(stream: io.TextIOWrapper) -> str:
    return codecs.lookup(stream.encoding).name


def _escape(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end
