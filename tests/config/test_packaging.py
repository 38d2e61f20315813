import json
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
from babel.messages.pofile import read_po
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.config.servers import FMEA_RPN_SUM, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def pins(name):
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    return [Requirement(line) for line in lines if line and not line.lstrip().startswith("#")]


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("requirements.txt", PROJECT["project"]["dependencies"]),
        ("requirements-dev.txt", PROJECT["dependency-groups"]["dev"]),
    ],
)
def test_the_pins_satisfy_pyproject(name, wanted):
    for requirement in map(Requirement, wanted):
        found = [pin for pin in pins(name) if canonicalize_name(pin.name) == canonicalize_name(requirement.name)]
        assert found, f"{requirement} is not in {name}: run .ci/pin"
        for pin in found:
            assert requirement.specifier.contains(str(pin.specifier).removeprefix("==")), "run .ci/pin"


def test_the_tests_run_on_the_versions_that_users_get():
    """Markers may differ: a development package can need a dependency on more systems than we do."""
    ours, tested = ({(pin.name, pin.specifier) for pin in pins(f"requirements{end}.txt")} for end in ("", "-dev"))
    assert ours <= tested


def test_no_lock_file_names_a_registry():
    assert "://" not in (ROOT / "requirements.txt").read_text() + (ROOT / "requirements-dev.txt").read_text()
    assert '"resolved"' not in (ROOT / "package-lock.json").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.thorough
def test_a_wheel_built_from_the_sdist_serves_outside_the_checkout(serve, tmp_path):
    def build(target, source):
        command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", tmp_path / target]
        subprocess.run(command, cwd=source, check=True, capture_output=True)
        [built] = (tmp_path / target).iterdir()
        return built

    subprocess.run(["tar", "-xf", build("sdist", ROOT), "-C", tmp_path], check=True)
    wheel = build("wheel", next(tmp_path.glob("faultsheet-*")))
    with zipfile.ZipFile(wheel) as archive:
        packed = set(archive.namelist())
    for pattern in ("templates/**/*.*", "static/**/*.*"):
        assert {f"config/assets/{path.relative_to(ROOT).as_posix()}" for path in ROOT.glob(pattern)} <= packed
    sources = [path for path in ROOT.glob("apps/**/*.*") if "__pycache__" not in path.parts]
    assert {path.relative_to(ROOT).as_posix() for path in sources} <= packed

    site = tmp_path / "site"
    install = ["install", "--quiet", "--no-deps", "--no-index", "--no-compile", "--target", site, wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    server = serve(tmp_path / "fresh", command=[str(site / "bin" / "faultsheet")], PYTHONPATH=str(site))
    server.token = None
    page = server.get("", Accept_Language="ko")
    assert "관리자" in page
    # Django's own Korean is in that script too, so look for a sentence of ours.
    with (ROOT / "locale" / "ko" / "page.js.po").open("rb") as catalogue:
        sentence = max((each.string for each in read_po(catalogue) if each.id and not each.pluralizable), key=len)
    assert json.dumps(sentence) in server.get("messages/any/ko.js")
    addresses = re.findall(r'(?:href|src)="/(static/[^"#]+)', page)
    assert addresses
    assert all(server.get(address) for address in addresses if address.endswith((".css", ".js")))
    server.sign_in()
    assert server.imported_rpn_sum(server.start_import()) == FMEA_RPN_SUM
    assert server.stop() == 0
