"""Where the program's own files and its data are, in a checkout and in an installed wheel."""

import os
import zlib
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (_PACKAGE / "assets").is_dir()
#: Holds templates/, static/ and locale/.
ASSETS = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "assets"


def data_dir() -> Path:
    """The folder of the embedded database, the job queue and the secret key."""
    if named := os.environ.get("FAULTSHEET_DATA_DIR"):
        return Path(named).expanduser().absolute()
    return ASSETS / "data" if IN_CHECKOUT else Path.home() / ".faultsheet"


def fingerprint(*folders: Path, pattern: str = "*") -> str:
    """Differs whenever a file in the folders does, and is the same on every machine."""
    checksum = 0
    for path in sorted(path for folder in folders for path in folder.rglob(pattern) if path.is_file()):
        checksum = zlib.crc32(path.read_bytes(), checksum)
    return f"{checksum:08x}"
