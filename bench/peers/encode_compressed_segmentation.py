"""Prints the seconds that each of several runs of the compressed-segmentation encoder takes on a .npy file.

The array is in memory before the clock starts, with x fastest, and blocks are the encoder's default of 8x8x8.
"""

import sys
import time

import compressed_segmentation  # type: ignore[import-not-found]
import numpy as np


def main() -> None:
    labels = np.load(sys.argv[1]).T
    if labels.dtype not in (np.uint32, np.uint64):
        labels = labels.astype(np.uint64 if labels.itemsize == 8 else np.uint32)
    for _ in range(int(sys.argv[2])):
        start = time.perf_counter()
        compressed_segmentation.compress(labels, order="F")
        print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
