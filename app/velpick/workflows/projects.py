"""Reading projects, for the window and for the commands."""

from velpick.io.project.file import SUFFIX as PROJECT_SUFFIX
from velpick.io.project.file import StoredProject, View, is_project, point_at, read_project

__all__ = ["PROJECT_SUFFIX", "StoredProject", "View", "is_project", "point_at", "read_project"]
