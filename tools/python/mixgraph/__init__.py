"""Views, counts and measures segmentation volumes of any size.

    volume = mixgraph.open("labels.zarr")
    counts = volume.query(np.s_[0:64, 100:356, 0:256])

Shapes, indices, spacings and offsets are in NumPy's order: z, y, x.
"""

from ._native import __version__
from ._picture import Picture
from ._progress import MixgraphWarning, set_quiet
from ._volume import Mask, Volume, build, open

__all__ = ["Mask", "MixgraphWarning", "Picture", "Volume", "__version__", "build", "open", "set_quiet"]
