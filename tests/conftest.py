import compileall
import os

import pytest
from hypothesis import HealthCheck, settings

from lekin_py.engine.run.registry import use_added_methods
from lekin_py.engine.runtime.compiling.cache import kernel_packages
from lekin_py.engine.runtime.compiling.compiler import compile_now

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # nothing uses its threads, which spin for a while in every new process

settings.register_profile(
    "ci", max_examples=64, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("ci"), max_examples=3000)
settings.load_profile("ci")


def pytest_configure(config):
    """Compile once what each of the many processes would otherwise compile for itself."""
    if hasattr(config, "workerinput"):
        return
    compileall.compile_dir(config.rootpath / "lekin_py", quiet=2)  # in case Python is told to write no bytecode
    if config.getoption("numprocesses", None):
        compile_now(*kernel_packages())


@pytest.fixture(autouse=True)
def apart_from_the_user(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("LEKIN_PY_LOGS", str(tmp_path_factory.getbasetemp() / "logs"))
    monkeypatch.setenv("LEKIN_PY_PLUGINS", str(tmp_path_factory.getbasetemp() / "no plug-ins"))
    yield
    use_added_methods([])


@pytest.fixture(scope="session")
def compiled():
    compile_now(*kernel_packages())


@pytest.fixture
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
