import pytest

from lekin_py.cli.main import run


@pytest.fixture
def lekin(capfd):
    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return status, *capfd.readouterr()

    return call
