"""Compiles locale/<language>/*.po into the two catalogues that Django reads, without needing GNU gettext.

Each subject keeps its own .po file. Those named *.js.po are sent to the browser.
"""

import io
import os
from pathlib import Path


def compile_catalogs(locale_dir: Path) -> None:
    """Brings every compiled catalogue up to date; does nothing where they are."""
    for language in (folder for folder in locale_dir.iterdir() if folder.is_dir()):
        sources = sorted(language.glob("*.po"))
        browser = [source for source in sources if source.name.endswith(".js.po")]
        _compile([source for source in sources if source not in browser], language / "LC_MESSAGES" / "django.mo")
        _compile(browser, language / "LC_MESSAGES" / "djangojs.mo")


def _compile(sources: list[Path], target: Path) -> None:
    if target.exists() and all(source.stat().st_mtime <= target.stat().st_mtime for source in sources):
        return
    from babel.messages import Catalog, mofile, pofile

    merged = Catalog(locale=target.parents[1].name, fuzzy=False)
    for source in sources:
        with source.open("rb") as file:
            for message in pofile.read_po(file, locale=merged.locale, abort_invalid=True):
                if message.id:
                    merged[message.id] = message
    compiled = io.BytesIO()
    mofile.write_mo(compiled, merged)
    target.parent.mkdir(exist_ok=True)
    partial = target.with_suffix(f".{os.getpid()}.mo")
    partial.write_bytes(compiled.getvalue())
    partial.replace(target)
