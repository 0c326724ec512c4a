"""The manual's example of a plugin, and a fixture that unloads whatever a test has loaded."""

import re
from pathlib import Path

import pytest

from velpick.compute.measures import BUILT_IN, MEASURES
from velpick.document.base.plugins import PLUGINS

_MANUAL = (Path(__file__).parents[1] / "docs" / "plugins.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```python\n(.*?)```", _MANUAL, re.DOTALL)[1]


@pytest.fixture
def plugin(tmp_path):
    """The path of the manual's example."""
    path = tmp_path / "differential.py"
    path.write_text(EXAMPLE, encoding="utf-8")
    yield path
    path.unlink()
    PLUGINS.problems.clear()
    for name in MEASURES.keys() - BUILT_IN:
        del MEASURES[name]
