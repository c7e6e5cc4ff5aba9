"""Starting a new plug-in from the shipped example of its kind."""

import re
from pathlib import Path

from lekin_py.engine.plugins.decorators import Kind
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.model.errors import InputError
from lekin_py.shipped import RESOURCES


def start_plugin(kind: Kind, path: Path) -> Path:
    """Write a new plug-in file from the example of its kind, and give its path. Its function is named after it."""
    if path.suffix != ".py" and (path := path.with_name(f"{path.name}.py")).exists():
        raise InputError(f"{path}: this file exists already")
    name = re.sub(r"\W+", "_", path.stem.lower()).strip("_")
    name = name if re.fullmatch(r"[^\W\d]\w*_\w+", name) else f"my_{name}"  # no keyword has an underscore within
    example = (RESOURCES / "plugins" / f"{kind.name.lower()}.py").read_text("utf-8")
    write_atomically({path: re.sub(r"(?m)^def \w+", f"def {name}", example, count=1).encode()})
    return path
