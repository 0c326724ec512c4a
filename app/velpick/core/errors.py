"""The exceptions and the warning of velpick. Every message names the cause and the remedy."""

import warnings


class VelpickError(Exception):
    """The base class of every error that bad input causes.

    `setting` names the keyword that would decide the matter, such as "dt", so that the window
    can ask for it where a command would stop.
    """

    def __init__(self, message: str, setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting


class SettingError(VelpickError, ValueError):
    """An argument or a setting that makes no sense."""


class LocationError(VelpickError, KeyError):
    """A location that the survey or the velocity field does not have."""

    def __str__(self) -> str:
        # KeyError would put the message in quotes.
        return str(self.args[0])


class SeismicFileError(VelpickError):
    """Seismic data that cannot be read or analysed."""


class PickTableError(VelpickError):
    """A pick table that cannot be read, or picks that a format cannot hold."""


class ProjectError(VelpickError):
    """A project or recovery file that cannot be used."""


class OutputError(VelpickError):
    """A file that cannot be written."""


class VelpickWarning(UserWarning):
    """A warning that something was assumed or looks wrong. The work goes on."""


def warn(*messages: str) -> None:
    """Issue each message as a warning, attributed to the caller of the public function."""
    for message in messages:
        warnings.warn(message, VelpickWarning, stacklevel=3)
