import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


class _Module(pytest.Module):
    """A file of tests, which is skipped if it needs segyio on a Python that has none."""

    def collect(self):
        try:
            return super().collect()
        except self.CollectError as error:
            cause = error.__cause__
            if isinstance(cause, ModuleNotFoundError) and cause.name == "segyio":
                # pytest keeps the half-run module, from which other files would try to import.
                sys.modules.pop(self.nodeid.removesuffix(".py").replace("/", "."), None)
                pytest.skip("segyio is not installed")
            raise


def pytest_pycollect_makemodule(module_path, parent):
    return _Module.from_parent(parent, path=module_path)


@pytest.fixture(scope="session", autouse=True)
def _session_home(tmp_path_factory):
    """Keeps fixtures of wider scope out of the user's own folders."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VELPICK_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Each test's own caches, preferences and recovery files."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("VELPICK_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def test_data():
    """The folder of field data and expected results, which is not part of the project."""
    folder = os.environ.get("VELPICK_TEST_DATA")
    if not folder:
        pytest.skip("VELPICK_TEST_DATA is not set")
    return Path(folder)


@pytest.fixture
def solutions(monkeypatch):
    """A list of the gathers whose Radon model is solved for, starting with none in the cache."""
    from velpick.compute.radon import solver

    solved, solve = [], solver.solve

    def counted(prepared, *arguments):
        model = solve(prepared, *arguments)
        solved.append(prepared.gather)
        return model

    solver._MODELS.clear()
    monkeypatch.setattr(solver, "solve", counted)
    return solved
