"""Times `segments()` with its build against scikit-image's `regionprops_table`, on one array in memory."""

import argparse
import statistics
import time

import mixgraph
import numpy as np
from skimage.measure import regionprops_table

PROPERTIES = ["label", "area", "centroid", "bbox", "inertia_tensor", "inertia_tensor_eigvals"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("volume", nargs="?", default="../shared/data/real/pinky40/pinky40.nrrd")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    mixgraph.set_quiet()
    # scikit-image keeps a list as long as the largest id, so both get ids without gaps. That is not timed.
    volume = mixgraph.open(arguments.volume)
    labels = np.searchsorted(volume.query()["id"].astype(volume.dtype), volume[:]).astype(np.uint32) + np.uint32(1)

    times: list[tuple[float, float]] = []
    for _ in range(arguments.runs):
        start = time.perf_counter()
        ours = mixgraph.open(labels).segments()
        middle = time.perf_counter()
        theirs = regionprops_table(labels, properties=PROPERTIES)
        times.append((middle - start, time.perf_counter() - middle))
        np.testing.assert_array_equal(ours["voxels"], theirs["area"])
        for axis, name in enumerate("zyx"):
            np.testing.assert_allclose(ours[f"centroid_{name}"], theirs[f"centroid-{axis}"], atol=1e-6)
            np.testing.assert_array_equal(ours[f"min_{name}"] + 0.5, theirs[f"bbox-{axis}"])
    own, other = (statistics.median(column) for column in zip(*times, strict=True))
    ratios = sorted(theirs / ours for ours, theirs in times)
    print(f"{len(ours['id'])} segments; both give the same volumes, centroids and bounds")
    print(f"mixgraph {own:.2f} s, scikit-image {other:.2f} s")
    print(f"{other / own:.1f} times as fast ({ratios[0]:.1f} to {ratios[-1]:.1f}); target: 5")


if __name__ == "__main__":
    main()
