"""Secrets kept in the data folder."""

import os
import secrets
from pathlib import Path


def stored_secret(path: Path) -> str:
    """Reads the secret in `path`, first making one that only this user can read. Call it under a lock."""
    if path.exists() and (secret := path.read_text(encoding="utf-8").strip()):
        return secret
    secret = secrets.token_hex(32)
    partial = path.with_name(f"{path.name}.new")
    with open(partial, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(secret + "\n")
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)
    return secret
