"""Stores as their formats' own libraries write them."""

import json

import tensorstore
import zarr

SHARDING = {
    "@type": "neuroglancer_uint64_sharded_v1",
    "hash": "murmurhash3_x86_128",
    "preshift_bits": 1,
    "minishard_bits": 2,
    "shard_bits": 1,
    "data_encoding": "gzip",
    "minishard_index_encoding": "gzip",
}


def write_zarr(path, labels, chunks=(16, 16, 16), **settings):
    array = zarr.create_array(str(path), shape=labels.shape, dtype=labels.dtype, chunks=chunks, **settings)
    array[:] = labels
    return array


def _write_tensorstore(driver, path, labels, **settings):
    place = {"driver": driver, "kvstore": {"driver": "file", "path": str(path)}}
    store = tensorstore.open({**place, **settings}, create=True, dtype=labels.dtype).result()
    store.write(labels.T.reshape(store.shape)).result()


def write_precomputed(path, labels, **scale):
    scale = {"size": labels.shape[::-1], "resolution": [4, 4, 40], "chunk_size": [16] * 3, "encoding": "raw", **scale}
    layer = {"type": "segmentation", "num_channels": 1}
    _write_tensorstore("neuroglancer_precomputed", path, labels, multiscale_metadata=layer, scale_metadata=scale)


def write_n5(path, labels):
    metadata = {"dimensions": labels.shape[::-1], "blockSize": [16] * 3, "compression": {"type": "gzip"}}
    _write_tensorstore("n5", path, labels, metadata=metadata)


def write_ome(path, labels, image):
    """An image with one set of labels, and voxels of 3 x 2 x 1 micrometres."""
    axes = [{"name": name, "type": "space", "unit": "micrometer"} for name in "zyx"]
    level = {"path": "0", "coordinateTransformations": [{"type": "scale", "scale": [3, 2, 1]}]}
    for folder, array in [(path, image), (path / "labels/cells", labels)]:
        write_zarr(folder / "0", array, zarr_format=2)
        (folder / ".zattrs").write_text(json.dumps({"multiscales": [{"axes": axes, "datasets": [level]}]}))
    (path / "labels/.zattrs").write_text('{"labels": ["cells"]}')
    for folder in [path, path / "labels", path / "labels/cells"]:
        (folder / ".zgroup").write_text('{"zarr_format": 2}')


WRITERS = {
    "zarr 2": lambda path, labels: write_zarr(path, labels, zarr_format=2),
    "zarr 3": write_zarr,
    "zarr shards": lambda path, labels: write_zarr(path, labels, shards=(32, 32, 32)),
    "n5": write_n5,
    "n5 pyramid": lambda path, labels: (write_n5(path / "s0", labels), (path / "attributes.json").write_text("{}")),
    "ome": lambda path, labels: write_ome(path, labels, (labels % 251).astype("u1")),
    "precomputed": write_precomputed,
    "precomputed shards": lambda path, labels: write_precomputed(
        path, labels, sharding=SHARDING, encoding="compressed_segmentation", compressed_segmentation_block_size=[8] * 3
    ),
}
