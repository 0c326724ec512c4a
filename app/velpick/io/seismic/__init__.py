"""Reading and writing of SEG-Y and SU files.

On the way in, `structure` finds the layout and collects the header words, `indexing` makes gathers,
times and offsets of them and has them checked, and `source` reads samples. `writer` is the way out.
"""

from velpick.io.seismic.indexing import is_unit_assumed, length_unit
from velpick.io.seismic.preview import SeismicPreview, preview_seismic
from velpick.io.seismic.source import open_seismic

__all__ = ["SeismicPreview", "is_unit_assumed", "length_unit", "open_seismic", "preview_seismic"]
