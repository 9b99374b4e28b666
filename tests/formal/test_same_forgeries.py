"""The forgery tests of the other checkers, run again with the proved checker beside every call of `verify`."""

import formal_checker
import pytest

import qsolve

formal_checker.skip_unless_built()

from certificates import test_each_rule, test_forgeries  # noqa: E402

deferring = test_forgeries.deferring
globals().update(
    (name, test)
    for module in (test_each_rule, test_forgeries)
    for name, test in vars(module).items()
    if name.startswith("test_") and "quadratic_table" not in name  # that one measures the memory of `verify`
)


@pytest.fixture
def forger(tmp_path):
    return test_forgeries.Forger(tmp_path, "bb:72", proof="tree")


@pytest.fixture(autouse=True)
def both_checkers(monkeypatch):
    verify = qsolve.verify

    def compared(folder, *code, **options):
        alone = verify(folder, **options)
        status, text = formal_checker.script["verdict"](folder)
        if alone.status != "valid":
            assert status != 0, alone.reason
        elif status != 0:  # only what is refused by name
            assert text.startswith("not covered: "), text
        return verify(folder, *code, **options) if code else alone

    monkeypatch.setattr(qsolve, "verify", compared)
