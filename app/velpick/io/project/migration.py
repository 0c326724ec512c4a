"""Keeps a stored project's picks at their gathers, where releases group a file differently.

The stored locations show how the file was grouped, so the file itself need not be read.
"""

from dataclasses import replace

from velpick.core.location import LARGEST_NUMBER, SMALLEST_COORDINATE, Location
from velpick.core.project.project import Project
from velpick.core.source import DataFile


def with_grouping_kept(project: Project) -> Project:
    """A project of format 1, with the import settings that group its file as release 0.1 did.

    That release took map coordinates at bytes 189-196 for inlines and crosslines, and the bits of
    a float for a location's number.
    """
    if not isinstance(project.data, DataFile):
        return project
    settings = project.data.settings
    for location in _locations(project):
        is_pair = isinstance(location, tuple)
        size = max(map(abs, location)) if isinstance(location, tuple) else abs(location)
        if is_pair and size >= SMALLEST_COORDINATE and settings.key is None:
            settings = replace(settings, key="inline-crossline")
        if size > LARGEST_NUMBER and settings.header_floats is None:
            settings = replace(settings, header_floats="none")
    return replace(project, data=replace(project.data, settings=settings))


def _locations(project: Project) -> list[Location]:
    """Every location at which the project holds picks or a mute."""
    conditioning = project.conditioning
    mutes = (*conditioning.top_mutes.mutes, *conditioning.inner_mutes.mutes)
    return [
        *(location for each in project.pick_sets for location in each.velocities),
        *(conditioning.nmo_removal or ()),
        *(location for location, _ in mutes),
    ]
