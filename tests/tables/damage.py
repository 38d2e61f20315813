"""Damages files in seeded ways, also inside their zip container, where no checksum gives it away."""

import io
import re
import zipfile

from .builders import zip_bytes

_NUMBERS = (b"0", b"-1", b"", b"x", b"65536", b"1048577", b"4294967295", b"99999999999999999999", b"1e400")


def damaged(rng, data):
    if not data.startswith(b"PK") or rng.random() < 0.2:
        return _changed(rng, data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice([name for name in parts if re.search(r"sheet\d|workbook|Strings|styles|content", name)])
    parts[name] = _changed(rng, parts[name])
    if rng.random() < 0.05:
        del parts[name]
    return zip_bytes(parts)


def _changed(rng, data):
    place, way = rng.randrange(len(data)), rng.randrange(6)
    if way == 0:
        return data[:place]
    if way == 1:
        return data[:place] + data[place + rng.randint(1, 200) :]
    if way < 4 and (numbers := list(re.finditer(rb'\d+(?=["<:])', data))):
        number = rng.choice(numbers)
        return data[: number.start()] + rng.choice(_NUMBERS) + data[number.end() :]
    changed = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        changed[rng.randrange(len(data))] = rng.choice((0, 255, rng.randrange(256)))
    return bytes(changed)
