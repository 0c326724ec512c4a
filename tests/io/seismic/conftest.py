import itertools

import pytest

from velpick.core.import_settings import ImportSettings
from velpick.core.source import DataFile
from velpick.io.seismic import open_seismic, preview_seismic


@pytest.fixture
def data_file(tmp_path):
    """Stores bytes under a name that says nothing of their format."""
    numbers = itertools.count()

    def store(content, **settings):
        path = tmp_path / f"data{next(numbers)}"
        path.write_bytes(content)
        return DataFile(str(path), ImportSettings(**settings))

    return store


@pytest.fixture
def opened(data_file):
    return lambda content, **settings: open_seismic(data_file(content, **settings))


@pytest.fixture
def previewed(data_file):
    return lambda content, **settings: preview_seismic(data_file(content, **settings))
