"""The user's cache and data folders. Setting VELPICK_HOME moves both under that one."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """The folder for what can be rebuilt, such as header indexes."""
    return _folder("cache", platformdirs.user_cache_path("velpick", appauthor=False))


def data_folder() -> Path:
    """The folder for what must not be lost, such as recovery files and preferences."""
    return _folder("data", platformdirs.user_data_path("velpick", appauthor=False))


def log_path() -> Path:
    """The file that takes the place of the terminal when an icon starts the window."""
    return data_folder() / "velpick.log"


def _folder(name: str, default: Path) -> Path:
    home = os.environ.get("VELPICK_HOME")
    return Path(home, name) if home else default
