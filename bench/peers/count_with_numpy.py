"""Counts boxes of a .npy file with numpy.bincount.

Each further argument is a box, x0:x1,y0:y1,z0:z1. For each, one line is printed: the seconds that counting took,
and then every id present with its count. The array is in memory before the clock starts, and its ids are
renumbered from 0, since bincount would otherwise spend most of its time on a table as long as the largest id.
"""

import sys
import time

import numpy as np


def main() -> None:
    labels = np.load(sys.argv[1])
    flat = labels.ravel()
    starts = np.flatnonzero(np.concatenate(([True], flat[1:] != flat[:-1])))
    ids, numbers = np.unique(flat[starts], return_inverse=True)
    lengths = np.diff(starts, append=flat.size)
    dense = np.repeat(numbers.astype(np.uint32), lengths).reshape(labels.shape)
    for box in sys.argv[2:]:
        x, y, z = (slice(*map(int, axis.split(":"))) for axis in box.split(","))
        start = time.perf_counter()
        counts = np.bincount(dense[z, y, x].ravel())
        seconds = time.perf_counter() - start
        print(seconds, *(f"{int(ids[n])}={counts[n]}" for n in np.flatnonzero(counts)))


if __name__ == "__main__":
    main()
