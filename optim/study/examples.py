"""Finds the example studies that come with the package, and copies one for `optim new`."""

import tomllib
from pathlib import Path

from optim.errors import InputError, unknown_name


def examples() -> dict[str, Path]:
    """Return the file of each example study, by name."""
    package = Path(__file__).parents[1]
    # The wheel carries them inside the package; a checkout has them beside it.
    folder = package / "studies" if (package / "studies").is_dir() else package.parent / "studies"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def titles() -> dict[str, str]:
    """Return the title of each example study, by name."""
    return {name: tomllib.loads(path.read_text(encoding="utf-8"))["title"] for name, path in examples().items()}


def copy_example(name: str) -> Path:
    """Write an example into the current folder, and return the new file. A file that exists is never replaced."""
    sources = examples()
    name = name.removesuffix(".toml")
    if name not in sources:
        raise InputError(unknown_name("example", name, sources))

    target = Path(f"{name}.toml")
    try:
        with target.open("xb") as file:
            file.write(sources[name].read_bytes())
    except FileExistsError:
        raise InputError(f"{target}: exists, and is left as it is. Move or rename it first.") from None
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}.") from None
    return target
