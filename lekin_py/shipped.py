"""Where the files that ship with lekin-py are: inside the package when installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "sample_shops").is_dir() else _PACKAGE.parent
RESOURCES = _ROOT / "resources"
SAMPLE_SHOPS = _ROOT / "sample_shops"
