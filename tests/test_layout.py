"""The rules that keep the folders readable. `lint-imports` holds the direction of imports."""

import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parent.parent
MOST_LOOSE_MODULES = 15


def test_no_folder_has_too_many_loose_modules():
    modules = (path for top in ("lekin_py", "tests") for path in (ROOT / top).rglob("*.py"))
    counts = Counter(path.parent.relative_to(ROOT) for path in modules if not path.name.startswith("__"))
    assert {folder: count for folder, count in counts.items() if count > MOST_LOOSE_MODULES} == {}


def test_every_module_says_what_it_is():
    silent = [path for path in (ROOT / "lekin_py").rglob("*.py") if len(docstring_of(path).split()) < 2]
    assert silent == []


def test_every_package_says_where_to_begin():
    packages = (ROOT / "lekin_py").rglob("__init__.py")
    assert [str(path.parent.relative_to(ROOT)) for path in packages if "`" not in docstring_of(path)] == []


def docstring_of(path):
    return ast.get_docstring(ast.parse(path.read_text("utf-8"))) or ""
