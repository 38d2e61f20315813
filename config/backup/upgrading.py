"""The backup of the embedded database that is taken before it is migrated."""

import sys
import zlib
from pathlib import Path

from config.runtime import StartupError, binaries

from . import catalog, dumping

KEPT = 3
_PREFIX = "before-upgrade-"


def back_up_first(data_dir: Path) -> None:
    if not catalog.holds_data():
        return
    # A failed upgrade may be retried without end. Each try replaces the backup of the same tables, so that the
    # tries neither fill the disk nor push out the backup from before the first of them.
    shape = f"{zlib.crc32(' '.join(catalog.applied_migrations()).encode()):08x}"
    folder = data_dir / "backups"
    path = folder / f"{_PREFIX}{dumping.stamp()}-{shape}.zip"
    print(f"Backing up the database before upgrading it: {path}", file=sys.stderr, flush=True)
    try:
        folder.mkdir(mode=binaries.PRIVATE_FOLDER, exist_ok=True)
        dumping.back_up(path)
    except (OSError, StartupError) as error:
        raise StartupError(f"The database was not upgraded, since it could not be backed up. {error}") from error
    earlier = sorted(set(folder.glob(f"{_PREFIX}*Z-*.zip")) - {path}, reverse=True)
    kept = [each for each in earlier if not each.stem.endswith(shape)][: KEPT - 1]
    for each in set(earlier) - set(kept):
        each.unlink(missing_ok=True)
