"""Reads docker-compose.yml as Compose would, with the variables that deploy/configure.py writes."""

import re
import shutil
import subprocess
import sys

import yaml

from tests.config.servers import ROOT

FILE = ROOT / "docker-compose.yml"
_INNERMOST = re.compile(r"\$\{(\w+):([-?])([^${}]*)\}")


def configure(folder, *words):
    """Runs a copy of configure.py, which writes beside its own folder."""
    (folder / "deploy").mkdir(exist_ok=True)
    script = shutil.copy(ROOT / "deploy" / "configure.py", folder / "deploy")
    return subprocess.run([sys.executable, script, *words], capture_output=True, text=True, timeout=60)


def configured(folder, *words):
    assert configure(folder, *words).returncode == 0
    return dict(line.split("=", 1) for line in (folder / ".env").read_text().splitlines())


def services(variables):
    """The services that would start. Raises KeyError for a variable that is required and missing."""

    def value(match):
        name, kind, default = match.groups()
        return variables[name] if kind == "?" else variables.get(name) or default

    text, replaced = FILE.read_text(encoding="utf-8"), True
    while replaced:
        text, replaced = _INNERMOST.subn(value, text)
    assert "$" not in text
    on = variables.get("COMPOSE_PROFILES")
    return {name: each for name, each in yaml.safe_load(text)["services"].items() if on in each.get("profiles", [on])}
