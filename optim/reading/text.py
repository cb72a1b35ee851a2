"""The one place where a user's file becomes text."""

from pathlib import Path

from optim.errors import InputError, unknown


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        siblings = [p.name for p in path.parent.glob(f"*{path.suffix}")]
        _, found, hint = unknown("file", path.name, siblings).partition(" Did you mean")
        raise InputError(f"{path}: no such file.{found}{hint if found else ''}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None


def read_text(path: Path) -> str:
    try:
        return read_bytes(path).decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"{path}, byte {error.start}: not UTF-8 text. Save it as UTF-8.") from None
