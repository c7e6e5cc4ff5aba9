import pytest

from lekin_py.engine.runtime.compiling.compiler import compile_now


@pytest.fixture(autouse=True, scope="session")
def compiled_kernels():
    compile_now("shifting_bottleneck")
