import pytest

from lekin_py.engine.compiled.compiler import compile_now


@pytest.fixture(autouse=True, scope="session")
def compiled_kernels():
    compile_now("bottleneck")
