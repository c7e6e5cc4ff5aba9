"""The sample shops, from the simplest to the richest."""

from pathlib import Path

from lekin_py.formats.files import NATIVE_SUFFIX, stem_of
from lekin_py.shipped import SAMPLE_SHOPS

_ORDER = (
    "single-machine",
    "parallel-machines",
    "flow-shop",
    "flexible-flow-shop",
    "job-shop",
    "flexible-job-shop",
    "open-shop",
    "assembly-shop",
    "ranked-objectives",
    "bottleneck",
    "crews",
    "replanning",
    "factory",
    "mondays-plan",
)


def sample_paths() -> list[Path]:
    """The files of the sample shops, the simplest first."""
    paths = sorted(SAMPLE_SHOPS.glob(f"*{NATIVE_SUFFIX}"))
    return sorted(paths, key=lambda path: _ORDER.index(stem_of(path)) if stem_of(path) in _ORDER else len(_ORDER))
