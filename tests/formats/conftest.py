import warnings

import pytest

from qsolve import InputError, InputWarning, load


@pytest.fixture(autouse=True)
def no_unexpected_warnings():
    with warnings.catch_warnings(action="error", category=InputWarning):
        yield


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def write(content, name="code.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return write


@pytest.fixture
def refusal(file):
    """The message with which a file is refused. It must name the file."""

    def refuse(content, name="code.txt", **options):
        with pytest.raises(InputError) as caught:
            load(file(content, name), **options)
        assert name in str(caught.value)
        return str(caught.value)

    return refuse
