"""Puts the templates, the static files and freshly compiled translations into the wheel, under config/assets/."""

import runpy
import shutil
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class AssetsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        self._scratch = tempfile.TemporaryDirectory()
        locale = Path(self._scratch.name) / "locale"
        shutil.copytree(root / "locale", locale, ignore=shutil.ignore_patterns("*.mo"))
        runpy.run_path(str(root / "config" / "catalogs.py"))["compile_catalogs"](locale)
        for folder in (root / "templates", root / "static", locale):
            build_data["force_include"][str(folder)] = f"config/assets/{folder.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            self._scratch.cleanup()
