"""SEG-Y and SU files.

On the way in, `recognition` finds the layout, `columns` collects the header words, `index` makes
gathers, times and offsets of them, and `source` reads samples on demand. `writer` is the way out.
"""

from velpick.io.seismic.index import length_unit
from velpick.io.seismic.preview import SeismicPreview, preview_seismic
from velpick.io.seismic.source import open_seismic

__all__ = ["SeismicPreview", "length_unit", "open_seismic", "preview_seismic"]
