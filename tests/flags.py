"""Checks of the engine's messages as a command prints them."""

import re
from contextlib import contextmanager

import pytest

from velpick.cli.setting_flags import with_flag_names


@contextmanager
def refused(kind, match):
    """`pytest.raises`, matching the message once its settings are named by their flags."""
    with pytest.raises(kind) as caught:
        yield caught
    assert re.search(match, with_flag_names(str(caught.value)))
