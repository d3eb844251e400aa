"""Writes tiny files of everything that mixgraph reads, mostly with the field's own writers.

    samples.py MIXGRAPH FOLDER

FOLDER gets a folder per parser, and `cases.json`, which says how to open each file.
"""

import base64
import bz2
import gzip
import io
import json
import lzma
import os
import shutil
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any

import brotli
import h5py
import hdf5plugin
import mrcfile
import nibabel
import numcodecs
import numpy as np
import samples_medical
import tensorstore
import tifffile
from PIL import Image

REPOSITORY = Path(__file__).resolve().parents[2]
# Indexed (z, y, x).
LABELS = (np.arange(60).reshape(3, 4, 5) // 4).astype("<u2")
# Long enough for every compressor to find matches, and for Blosc to split its blocks.
RUNS = (np.arange(512).reshape(2, 16, 16) // 50 * 1000).astype("<u4")

cases: list[dict[str, Any]] = []


def write(name: str, content: str | bytes) -> None:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def case(name: str, args: str = "", content: str | bytes | None = None, kind: str = "volume") -> str:
    """Lists a file. Those whose names share its part before the first dot belong to it."""
    Path(name).parent.mkdir(exist_ok=True)
    if content is not None:
        write(name, content)
    cases.append({"path": name, "args": args.split(), "kind": kind})
    return name


def nrrd() -> None:
    samples = LABELS.tobytes()
    head = "NRRD0004\ntype: ushort\nendian: little\n"
    plain = head + "dimension: 3\nsizes: 5 4 3\nspacings: 1 2 3\naxis mins: 0 1 2\naxis maxs: 5 9 11\ncenters: cell node cell\n"
    for encoding, data in [
        ("raw", samples),
        ("gzip\nbyte skip: -1", gzip.compress(samples)),
        ("bzip2\nline skip: 1", b"\n" + bz2.compress(samples)),
        ("hex", samples.hex().encode()),
        ("text", " ".join(map(str, LABELS.flat)).encode()),
    ]:
        case(f"nrrd/{encoding.split()[0]}.nrrd", content=f"{plain}encoding: {encoding}\n\n".encode() + data)
    slicer = (
        "dimension: 4\nsizes: 2 5 2 3\nkinds: list domain domain domain\nspace: right-anterior-superior\nencoding: raw\n"
        'space directions: none (1,0,0) (0,2,0) (0,0,3)\nspace origin: (1,2,3)\nspace units: "mm" "mm" "mm"\n'
        "Segment0_Name:=a\\nb\nSegment0_Color:=1 0.5 0\nSegment0_LabelValue:=2\nSegment0_Layer:=1\nSegment1_ID:=c\n\n"
    )
    case("nrrd/slicer.nrrd", "--channel 1", (head + slicer).encode() + samples)
    for stem, files in [("numbered", "numbered.%02d 0 2 1"), ("listed", "LIST\nlisted.00\nlisted.01\nlisted.02")]:
        case(f"nrrd/{stem}.nhdr", content=f"{plain}encoding: gzip\nbyte skip: 0\ndata file: {files}\n")
        for z, plane in enumerate(LABELS):
            write(f"nrrd/{stem}.{z:02}", gzip.compress(plane.tobytes()))


def metaimage() -> None:
    head = (
        "NDims = 3\nDimSize = 5 4 3\nElementType = MET_USHORT\nElementSpacing = 1 2 3\nOffset = 4 5 6\n"
        "TransformMatrix = 0 1 0 1 0 0 0 0 1\nAnatomicalOrientation = ARI\nElementNumberOfChannels = 1\n"
    )
    for stem, field, data in [
        ("plain", "HeaderSize = -1", LABELS.tobytes()),
        ("zlib", "CompressedData = True", zlib.compress(LABELS.tobytes())),
        ("text", "BinaryData = False", " ".join(map(str, LABELS.flat)).encode()),
    ]:
        case(f"metaimage/{stem}.mha", content=f"{head}{field}\nElementDataFile = LOCAL\n".encode() + data)
    for stem, files in [("numbered", "numbered.%d 0 2 1"), ("listed", "LIST 2D\nlisted.0\nlisted.1\nlisted.2")]:
        case(f"metaimage/{stem}.mhd", content=f"{head}HeaderSize = 1\nElementDataFile = {files}\n")
        for z, plane in enumerate(LABELS):
            write(f"metaimage/{stem}.{z}", b"." + plane.tobytes())


def nifti() -> None:
    for name, kind, args, data in [
        ("one.nii", nibabel.Nifti1Image, "", LABELS.astype("f4")),
        ("packed.nii.gz", nibabel.Nifti1Image, "", LABELS),
        ("two.nii", nibabel.Nifti2Image, "", LABELS),
        ("pair.hdr", nibabel.Nifti1Pair, "", LABELS),
        ("shares.nii", nibabel.Nifti1Image, "--fractional 20", LABELS.reshape(3, 2, 5, 2).astype("f4")),
    ]:
        image = kind(data, np.diag([1, 2, 3, 1]))
        image.set_qform(image.affine, 1)
        nibabel.save(image, case(f"nifti/{name}", args))
    table = b'<Label Key="1" Red="1" Green="0" Blue="0"><![CDATA[a]]></Label><Label Key="2">b &amp; c</Label>'
    image = nibabel.Nifti1Image(LABELS.astype("f8"), np.eye(4), dtype="u1")
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension(0, b'<CaretExtension><VolumeInformation Index="0">' + table))
    nibabel.save(image, case("nifti/named.nii"))


def mrc() -> None:
    for name, args, data in [
        ("bytes.mrc", "", LABELS.astype("i1")),
        ("half.mrc", "", LABELS.astype(">f2")),
        ("stack.mrc", "--channel 1", np.stack([LABELS, LABELS])),
    ]:
        mrcfile.write(case(f"mrc/{name}", args), data, voxel_size=2)


def numpy_files() -> None:
    np.save(case("numpy/c.npy"), LABELS)
    np.save(case("numpy/fortran.npy", "--channel 1"), np.asfortranarray(np.stack([LABELS, LABELS], dtype=">f8")))
    np.savez(case("numpy/stored.npz", "--dataset a"), a=LABELS, b=LABELS > 3)
    np.savez_compressed(case("numpy/packed.npz"), a=LABELS)
    case("numpy/bare.raw", "--raw 5x4x3:u16", LABELS.tobytes())


def vti() -> None:
    def document(root: str, pieces: dict[str, str], appended: bytes = b"") -> bytes:
        text = f'<?xml version="1.0"?><VTKFile type="ImageData" {root}><ImageData WholeExtent="0 5 0 4 0 3" '
        text += 'Origin="1 2 3" Spacing="1 2 3" Direction="1 0 0 0 1 0 0 0 1">'
        for extent, rest in pieces.items():
            text += f'<Piece Extent="{extent}"><CellData><DataArray type="UInt16" Name="id" NumberOfComponents="1" '
            text += f"{rest}</DataArray></CellData></Piece>"
        return (text + '</ImageData><AppendedData encoding="raw">_').encode() + appended

    key = '<InformationKey name="a"><Value>1</Value></InformationKey>'
    text = [f'format="ascii">{key}' + " ".join(map(str, part.flat)) for part in (LABELS[:1], LABELS[1:])]
    case("vti/pieces.vti", content=document("", {"0 5 0 4 0 1": text[0], "0 5 0 4 1 3": text[1]}))
    whole, appended, samples = "0 5 0 4 0 3", 'format="appended" offset="0">', LABELS.tobytes()
    case("vti/raw.vti", content=document('header_type="UInt64"', {whole: appended}, struct.pack("<Q", 120) + samples))
    packers: dict[str, Any] = {"ZLib": zlib.compress, "LZMA": lzma.compress, "LZ4": lz4_block}
    for name, pack in packers.items():
        blocks, root = [pack(samples[:64]), pack(samples[64:])], f'compressor="vtk{name}DataCompressor"'
        table, data = struct.pack("<5I", 2, 64, 56, *map(len, blocks)), b"".join(blocks)
        inline = 'format="binary">' + (base64.b64encode(table) + base64.b64encode(data)).decode()
        case(f"vti/{name}-inline.vti", content=document(root, {whole: inline}))
        case(f"vti/{name}.vti", content=document(root, {whole: appended}, table + data))


def lz4_block(data: bytes) -> bytes:
    return bytes(numcodecs.LZ4().encode(data))[4:]


def tiff() -> None:
    four, colours = np.stack([LABELS, LABELS], 1), np.stack([LABELS] * 3, -1).astype("u1")
    variants: list[tuple[str, str, np.ndarray, dict[str, Any]]] = [
        ("plain", "", LABELS, {"resolution": (7, 9), "rowsperstrip": 3}),
        ("big", "", LABELS, {"bigtiff": True, "byteorder": ">", "compression": "zlib", "predictor": 2}),
        ("tiles", "", LABELS, {"tile": (2, 16, 16), "volumetric": True, "compression": "zlib"}),
        ("imagej", "--channel 1", four, {"imagej": True, "metadata": {"axes": "ZCYX", "spacing": 2, "unit": "um"}}),
        ("truncated", "", LABELS, {"imagej": True, "truncate": True, "metadata": {"axes": "ZYX"}}),
        ("ome", "--channel 1", four, {"ome": True, "metadata": {"axes": "ZCYX", "PhysicalSizeX": 2}}),
        ("rgb", "", colours, {"photometric": "rgb"}),
        ("planar", "", colours.transpose(0, 3, 1, 2), {"photometric": "rgb", "planarconfig": "separate"}),
        ("mask", "", LABELS > 4, {}),
        ("turned", "--channel 1", four, {"metadata": {"axes": "XCZY", "spacing": 2, "unit": "um"}}),
        ("three", "", LABELS.astype("u1"), {"photometric": "rgb", "planarconfig": "separate"}),
        ("signed", "", LABELS, {"imagej": True, "metadata": {"axes": "ZYX", "cf": 0, "c0": -32768, "c1": 1, "unit": "\\u00C5"}}),
    ]
    for name, args, data, options in variants:
        tifffile.imwrite(case(f"tiff/{name}.tif", args), data, **{"photometric": "minisblack", **options})
    for name, nested in [("nested", 1), ("reduced", 0)]:
        with tifffile.TiffWriter(case(f"tiff/{name}.tif", "--scale 1")) as file:
            file.write(LABELS[:2], subifds=nested, metadata=None)
            file.write(LABELS[:2, ::2, ::2], subfiletype=1, metadata=None, photometric="minisblack")
    runs = "".join(f'<TiffData FirstZ="{z}" IFD="0"><UUID FileName="set.{z}.tif"/></TiffData>' for z in range(2))
    xml = f'<OME><Image Name="a"><Pixels DimensionOrder="XYZCT" SizeZ="2" SizeC="1">{runs}</Pixels></Image></OME>'
    tifffile.imwrite(case("tiff/set.0.tif"), LABELS[0], description=xml, metadata=None)
    tifffile.imwrite("tiff/set.1.tif", LABELS[1], metadata=None)


def slices() -> None:
    for name, mode in [("grey", "I;16"), ("palette", "P"), ("alpha", "LA"), ("colour", "RGBA"), ("mask", "1")]:
        Image.fromarray(LABELS[1].astype("u1")).convert(mode).save(case(f"slices/{name}.png"))
    for ending in ["png", "tif"]:
        Path(case(f"slices/{ending}")).mkdir()
        for z, plane in enumerate(LABELS):
            Image.fromarray(plane.astype("u2" if z else "u1")).save(f"slices/{ending}/s1_z{z + 9}.{ending}")
    Path(case("slices/depths")).mkdir()
    for z, plane in enumerate(LABELS):
        Image.fromarray(plane).save(f"slices/depths/z{z / 2 - 0.5}um.png")


def masks() -> None:
    for folder in ["nifti", "mixed"]:
        Path(case(f"masks/{folder}")).mkdir()
        Image.new("L", (1, 1)).save(f"masks/{folder}/preview.png")
    for name, inside in [("rib 2", LABELS > 9), ("rib 10", LABELS % 2 == 1)]:
        nibabel.save(nibabel.Nifti1Image(inside.astype("f4"), np.eye(4)), f"masks/nifti/{name}.nii")
    np.save("masks/mixed/a.npy", LABELS > 9)
    tifffile.imwrite("masks/mixed/b.tif", (LABELS < 3).astype("u1"), photometric="minisblack", compression="zlib")


def archives() -> None:
    """Zips samples of the other formats, which must have been written."""
    for name, source, method in [
        ("sharded", "zarr/nested.zarr", zipfile.ZIP_STORED),
        ("ome", "zarr/ome.zarr", zipfile.ZIP_DEFLATED),
        ("layer", "precomputed/sharded", zipfile.ZIP_STORED),
        ("slices", "slices/png", zipfile.ZIP_DEFLATED),
        ("stack", "tiff/plain.tif", zipfile.ZIP_DEFLATED),
    ]:
        with zipfile.ZipFile(case(f"zip/{name}.zip"), "w", method) as archive:
            for path in [Path(source), *sorted(Path(source).rglob("*"))]:
                archive.write(path)


def hdf5() -> None:
    chunks = {"chunks": (2, 4, 3)}
    variants: dict[str, dict[str, Any]] = {
        "plain": {},
        "gzip": {**chunks, "compression": "gzip", "shuffle": True, "fletcher32": True, "fillvalue": 7},
        "growing": {**chunks, "maxshape": (None, 4, 5)},
        "unlimited": {**chunks, "maxshape": (None, None, None)},
        "roomy": {**chunks, "maxshape": (4, 8, 9), "compression": "lzf"},
        "scaled": {**chunks, "scaleoffset": 0},
        "szip": {"compression": "szip"},
    }
    for name, options in variants.items():
        # The earliest structures have no checksums to stop a change.
        for version in ["earliest", "v110"]:
            with h5py.File(case(f"hdf5/{name}-{version}.h5"), "w", libver=(version, "v110")) as file:
                dataset = file.create_dataset("labels", data=LABELS, **options)
                if name == "plain":
                    dataset.attrs.update(resolution=[1.0, 2.0, 3.0], axes="zyx", units=np.array([b"nm"] * 3))
                    file["group/loop"], file["group/soft"] = file.create_group("group"), h5py.SoftLink("/group")
                    file["table"] = np.zeros(2, [("a", "i4"), ("b", "?")])
    with h5py.File(case("hdf5/dream.h5"), "w", libver=("earliest", "v110")) as file:
        file["grid/cells/ids"] = LABELS[..., None]
        file["grid/_SIMPL_GEOMETRY/SPACING"] = np.ones(3, "f4")

    def tree(path: str, datasets: dict[str, Any], attributes: dict[str, dict[str, Any]]) -> None:
        with h5py.File(path, "w", libver=("earliest", "v110")) as file:
            for name, data in datasets.items():
                file[name] = data
            for name, values in attributes.items():
                (file[name] if name in file else file.create_group(name)).attrs.update(values)

    def letters(**texts: object) -> dict[str, Any]:
        return {key: np.frombuffer(str(text).encode(), "S1") for key, text in texts.items()}

    image, space = "minc-2.0/image/0/image", "minc-2.0/dimensions/"
    ranges = {f"{image}-min": [0.0, 1, 2], f"{image}-max": [28.0, 15, 16]}
    tree(
        case("hdf5/minc.mnc"),
        {image: LABELS, **ranges, space + "xspace": 0, space + "zspace": [0.0, 1, 2]},
        {
            image: {"dimorder": np.bytes_("zspace,yspace,xspace"), "valid_range": [0.0, 14.0]},
            space + "xspace": {"start": 1.0, "step": -2.0, "direction_cosines": [0.8, 0.6, 0], "units": "mm"},
            space + "zspace": {"spacing": "irregular"},
        },
    )
    channels = [f"DataSet/ResolutionLevel 0/TimePoint 0/Channel {channel}" for channel in range(2)]
    tree(
        case("hdf5/imaris.ims", "--channel 1"),
        {f"{group}/Data": LABELS for group in channels},
        {
            **{group: letters(ImageSizeX=4, ImageSizeY=3, ImageSizeZ=2) for group in channels},
            "DataSetInfo/Image": letters(ExtMin0=1, ExtMax0=9, Unit="um"),
            "DataSetInfo/Channel 1": letters(Name="nuclei"),
        },
    )
    itk = {"VoxelData": LABELS, "Dimension": [5, 4, 3], "Spacing": [1.0, 2, 3], "Origin": [4.0, 5, 6]}
    tree(case("hdf5/itk.h5"), {f"ITKImage/0/{key}": data for key, data in {**itk, "Directions": np.eye(3)}.items()}, {})
    grid = {"WholeExtent": [0, 5, 1, 5, 2, 2], "Spacing": [1.0, 2, 3], "Direction": np.eye(3).ravel()}
    tree(
        case("hdf5/vtk.vtkhdf", "--time 1"),
        {"VTKHDF/CellData/ids": LABELS, "VTKHDF/Steps/CellDataOffsets/ids": [0, 2]},
        {"VTKHDF": {"Type": np.bytes_("ImageData"), **grid}, "VTKHDF/Steps": {"NSteps": 2}},
    )
    cells = "t00000/s00/1/cells"
    for path in [case("hdf5/views.h5", "--scale 1"), "hdf5/described.h5"]:
        partition = Path(path).with_suffix(".00.h5")
        tree(str(partition), {cells: LABELS.astype("i2")}, {})
        tree(path, {"s00/resolutions": [[1.0, 1, 1], [2, 2, 1]], cells: h5py.ExternalLink(partition.name, cells)}, {})
        write(
            str(Path(path).with_suffix(".xml")),
            '<SpimData><BasePath>.</BasePath><SequenceDescription><ImageLoader format="bdv.hdf5">'
            f"<hdf5>{Path(path).name}</hdf5></ImageLoader><ViewSetups><ViewSetup><id>0</id><name>a</name>"
            "<voxelSize><unit>um</unit><size>1 2 3</size></voxelSize></ViewSetup></ViewSetups></SequenceDescription>"
            '<ViewRegistrations><ViewRegistration timepoint="0" setup="0"><ViewTransform>'
            "<affine>1 0 0 4 0 2 0 5 0 0 3 6</affine></ViewTransform></ViewRegistration></ViewRegistrations></SpimData>",
        )
    case("hdf5/described.xml", "--scale 1")
    tree(
        case("hdf5/pyramid.h5", "--scale 1"),
        {"cells/s0": LABELS, "cells/s1": LABELS[:, ::2, ::2]},
        {"cells": {"resolution": [1.0, 2, 3]}, "cells/s1": {"MATLAB_class": np.bytes_("uint16")}},
    )
    tree(
        case("hdf5/pymicro.h5"),
        {"CellData/ids": LABELS},
        {"CellData": {"group_type": "3DImage", "dimension": [5, 4, 3], "spacing": [1.0, 2, 3]}},
    )
    with h5py.File(case("hdf5/scales.nc"), "w", libver=("earliest", "v110")) as file:
        file["ids"] = LABELS.astype("i1")
        file["ids"].attrs.update(scale_factor=2.0, _Unsigned="true", _FillValue=np.int8(3))
        for axis, name in enumerate("xzy"):
            file[name] = np.arange(LABELS.shape[axis]) / 2
            file[name].make_scale(name)
            file["ids"].dims[axis].attach_scale(file[name])
    with h5py.File(case("hdf5/nbit.h5"), "w", libver=("earliest", "v110")) as file:
        narrow, layout = h5py.h5t.STD_I16BE.copy(), h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        narrow.set_precision(5)
        narrow.set_offset(6)
        layout.set_chunk((2, 4, 3))
        layout.set_filter(h5py.h5z.FILTER_NBIT)
        h5py.h5d.create(file.id, b"ids", narrow, h5py.h5s.create_simple(LABELS.shape), layout)
        file["ids"][...] = LABELS.astype("i2") - 7


def zarr() -> None:
    def store(name: str, driver: str, **metadata: object) -> None:
        tensorstore_array({"driver": driver, "kvstore": kvstore(name), "metadata": metadata}, LABELS)

    def shard(shape: list[int], codecs: list[Any], place: str) -> dict[str, Any]:
        index = [{"name": "bytes", "configuration": {"endian": "little"}}] + [{"name": "crc32c"}] * (place == "end")
        settings = {"chunk_shape": shape, "codecs": codecs, "index_codecs": index, "index_location": place}
        return {"name": "sharding_indexed", "configuration": settings}

    store(case("zarr/two.zarr"), "zarr", dtype=">u2", chunks=[2, 4, 3], order="F", compressor=None, fill_value=7)
    write("zarr/two.zarr/.zattrs", json.dumps({"axes": list("zyx"), "voxel_size": [1, 2, 3], "offset": [4, 5, 6]}))
    for level, depth in enumerate([3, 2]):
        write(f"zarr/levels.zarr/s{level}/.zarray", json.dumps({"zarr_format": 2, "shape": [depth, 4, 5], "chunks": [3, 4, 5], "dtype": "<u2"}))
        write(f"zarr/levels.zarr/s{level}/0/0/0", LABELS.tobytes())
    write(case("zarr/levels.zarr", "--scale 1") + "/.zattrs", json.dumps({"dimension_units": ["2um", [3, "nm"], "4e1 Å"]}))
    grid = {"name": "regular", "configuration": {"chunk_shape": [4, 4, 6]}}
    turned = {"name": "transpose", "configuration": {"order": [2, 0, 1]}}
    store(case("zarr/three.zarr"), "zarr3", chunk_grid=grid, codecs=[turned, "gzip"], dimension_names=list("zyx"))
    nested = shard([2, 4, 6], [shard([2, 2, 3], [turned], "start")], "start")
    store(case("zarr/nested.zarr"), "zarr3", chunk_grid=grid, codecs=[nested])
    case("zarr/ome.zarr")
    store("zarr/ome.zarr/labels/cells/0", "zarr3", chunk_grid=grid, codecs=[shard([2, 4, 3], ["zstd"], "end")])
    steps = [{"type": "scale", "scale": [1, 2, 3]}, {"type": "translation", "translation": [4, 5, 6]}]
    axes = [{"name": name, "type": "space", "unit": "nanometer"} for name in "zyx"]
    ome = {
        "multiscales": [{"axes": axes, "datasets": [{"path": "0", "coordinateTransformations": steps}]}],
        "image-label": {"colors": [{"label-value": 1, "rgba": [1, 2, 3, 4]}]},
    }
    for group, attributes in [("", {}), ("/labels/cells", {"ome": ome})]:
        write(f"zarr/ome.zarr{group}/zarr.json", json.dumps({"zarr_format": 3, "attributes": attributes}))


def kvstore(name: str) -> dict[str, str]:
    return {"driver": "file", "path": str(Path(name).resolve())}


def tensorstore_array(spec: dict[str, Any], data: np.ndarray) -> None:
    tensorstore.open(spec, create=True, dtype=data.dtype, shape=data.shape).result().write(data).result()


def n5() -> None:
    for codec in ["raw", "gzip"]:
        name = case(f"n5/{codec}.n5")
        transform = {"axes": list("zyx"), "scale": [1, 2, 3], "translate": [1, 2, 3], "units": ["nm", "um", "nm"]}
        more = {"transform": transform} if codec == "raw" else {"downsamplingFactors": [2, 2, 1]}
        metadata = {"blockSize": [2, 4, 3], "compression": {"type": codec}, **more}
        tensorstore_array({"driver": "n5", "kvstore": kvstore(f"{name}/s0"), "metadata": metadata}, LABELS)
        write(f"{name}/attributes.json", json.dumps({"pixelResolution": {"dimensions": [1, 2, 3], "unit": "nm"}}))


def precomputed() -> None:
    sharding = {"@type": "neuroglancer_uint64_sharded_v1", "preshift_bits": 0, "minishard_bits": 1, "shard_bits": 1}
    blocks = {"encoding": "compressed_segmentation", "compressed_segmentation_block_size": [2, 2, 2]}
    variants: dict[str, dict[str, Any]] = {
        "raw": {"encoding": "raw"},
        "blocks": blocks,
        "sharded": {**blocks, "sharding": {**sharding, "hash": "identity"}},
        "hashed": {"sharding": {**sharding, "hash": "murmurhash3_x86_128", "minishard_index_encoding": "gzip"}},
    }
    for name, scale in variants.items():
        spec = {"driver": "neuroglancer_precomputed", "kvstore": kvstore(case(f"precomputed/{name}"))}
        scale = {"chunk_size": [2, 4, 3], "resolution": [1, 2, 3], **scale}
        tensorstore_array({**spec, "scale_metadata": scale}, LABELS[..., None].astype("u4" if name == "blocks" else "u8"))
    spec = {"driver": "neuroglancer_precomputed", "kvstore": kvstore(case("precomputed/jpeg", kind="image"))}
    tensorstore_array({**spec, "scale_metadata": {"encoding": "jpeg", "resolution": [1, 1, 1]}}, LABELS[..., None].astype("u1"))
    info = json.loads(Path("precomputed/raw/info").read_text())
    write("precomputed/raw/info", json.dumps({**info, "segment_properties": "names"}))
    names = {"ids": ["1"], "properties": [{"type": "label", "values": ["a"]}]}
    write("precomputed/raw/names/info", json.dumps({"inline": names}))
    scale = {"key": "s", "size": [5, 4, 3], "chunk_sizes": [[8, 8, 8]], "voxel_offset": [-2.0, 0, 7.0], "encoding": "raw"}
    write(case("precomputed/nested") + "/info", json.dumps({"data_type": "uint16", "scales": [scale]}))
    write("precomputed/nested/s/-2-3/0-4/7-10.br", brotli.compress(LABELS.tobytes()))


def codecs() -> None:
    """One chunk each, so that most changes reach the codec."""
    samples = RUNS.tobytes()
    blosc = [numcodecs.Blosc(name, shuffle=shuffle) for name in ["blosclz", "lz4", "zlib", "zstd"] for shuffle in (1, 2)]
    others = [numcodecs.LZ4(), numcodecs.Zstd(), numcodecs.BZ2(), numcodecs.LZMA(), numcodecs.LZMA(lzma.FORMAT_ALONE)]
    chains = [[codec] for codec in blosc + others] + [[numcodecs.Delta("<u4"), numcodecs.Shuffle(4), numcodecs.GZip()]]
    chains += [
        [numcodecs.LZMA(lzma.FORMAT_RAW, filters=[{"id": lzma.FILTER_LZMA2}])],
        [numcodecs.FixedScaleOffset(0, 0.01, "<u4", "<u2"), numcodecs.Delta("<u2", "<i4")],
        [numcodecs.AsType(">f8", "<u4")],
        [numcodecs.Adler32(), numcodecs.CRC32(), numcodecs.Fletcher32(), numcodecs.JenkinsLookup3()],
    ]
    for number, chain in enumerate(chains):
        name, data = case(f"codecs/{chain[-1].codec_id}-{number}"), RUNS.ravel()
        for codec in chain:
            data = codec.encode(data)
        filters = [codec.get_config() for codec in chain]
        layout = {"shape": RUNS.shape, "chunks": RUNS.shape, "dtype": "<u4"}
        write(f"{name}/.zarray", json.dumps({"zarr_format": 2, **layout, "filters": filters}))
        write(f"{name}/0.0.0", bytes(data))

    for name, dtype, chunk in [("packbits", "|b1", numcodecs.PackBits().encode(RUNS > 3000)), ("brotli", "<u4", brotli.compress(samples))]:
        layout = {"shape": RUNS.shape, "chunks": RUNS.shape, "dtype": dtype, "filters": [{"id": name}]}
        write(case(f"codecs/zarr-{name}") + "/.zarray", json.dumps({"zarr_format": 2, **layout}))
        write(f"codecs/zarr-{name}/0.0.0", bytes(chunk))

    block = lz4_block(samples)
    layout = {"dimensions": [16, 16, 2], "blockSize": [16, 16, 2], "dataType": "uint32"}
    write(case("codecs/lz4-java") + "/attributes.json", json.dumps({**layout, "compression": {"type": "lz4"}}))
    lengths = struct.pack("<B3I", 0x20, len(block), len(samples), 0)
    write("codecs/lz4-java/0/0/0", struct.pack(">2H3I", 0, 3, 16, 16, 2) + b"LZ4Block" + lengths + block)

    grey = Image.fromarray((RUNS[0] // 1000).astype("u1"))
    for name in ["tiff_lzw", "packbits", "group3", "group4"]:
        picture = grey.point(lambda value: value % 2 * 255).convert("1") if "group" in name else grey
        picture.save(case(f"codecs/{name}.tif"), compression=name)
    png = io.BytesIO()
    grey.save(png, "png")
    name = case("codecs/png.tif")
    tifffile.imwrite(name, iter([png.getvalue()]), shape=(16, 16), dtype="u1", tile=(16, 16), compression="zlib")
    with tifffile.TiffFile(name, mode="r+b") as file:
        file.pages.first.tags["Compression"].overwrite(34933)

    plugins: dict[str, Any] = {name: hdf5plugin.Bitshuffle(cname=name) for name in ["none", "lz4", "zstd"]}
    for name, options in {**plugins, "plain-lz4": hdf5plugin.LZ4(), "lzf": {"compression": "lzf"}}.items():
        with h5py.File(case(f"codecs/{name}.h5"), "w", libver="v110") as file:
            file.create_dataset("a", data=RUNS, chunks=RUNS.shape, **options)


def tables() -> None:
    plain = 'id,name,r,g,b,a,Length [µm]\n7,"Noyau, ""médian""",255,0,16,0.5,1.5e3\n12,µ,0,128,0,,NA\n'
    for name, content in {
        "plain.csv": plain.encode(),
        "wide.csv": plain.encode("utf-16"),
        "wider.csv": plain.encode("utf-32"),
        "legacy.csv": "id,name\n1,海馬の細胞\n".encode("shift_jis"),
        "sheet.csv": 'Atlas;;\r\nIDX;Colour;Opacity;Vis;n\r\n="7";#FF0010;50%;yes;1 200,5\r\n1.200;teal;0,5;0;－３\r\n'.encode(),
        "parents.csv": b"id,name,acronym,parent\n1,All,A,\n2,Part,P,1\n3,Bit,B,P\n",
        "nested.json": b'{"msg":[{"id":1,"name":"a","children":[{"id":2,"color_hex_triplet":"FF0000","children":[]}]}]}',
        "bare.csv": b"1,255,0,0,1\n2,0,0,255,0.5\n",
        "snap.txt": b'# ITK-SNAP\n  1  255  0  0  0.5  1 1  "Left one"\n',
        "lut.txt": b"#No. Label Name R G B A\n1 Left-one 70 130 180 0 # note\n2 'a b' 1 2 3 0\n",
        "slicer.ctbl": b"1\ttissue\t128\t174\t128\t255\n",
        "vast.txt": b"% VAST\n" + b"1 " * 24 + b'"axon"\n',
        "angles.csv": b"ImageNumber,ObjectNumber,alpha,A,ratio\n1,1,170,0.5,inf\n2,2,12,1,-1.#IND\n",
        "swatches.csv": b'rgb,id\n#ff0010,1\n# note\n"(0.5, 1.0, 0)",2\n',
        "spm.xml": b"<atlas><header><type>Label</type></header><data><label><index>7</index></label></data></atlas>",
    }.items():
        case(f"tables/{name}", content=content, kind="table")
    for fixture in sorted((REPOSITORY / "engine/formats/tests/tables").iterdir()):
        # Files whose names agree up to the dot would count as one sample.
        name = fixture.name.replace(".", "-") + fixture.suffix
        case(f"tables/{name}", content=fixture.read_bytes(), kind="table")
    case("tables/groups.csv", content="sv;group;group_name\n1;1.200;a\n2;7;\n18446744073709551615;7;b\n", kind="groups")
    case("tables/lines.txt", content="Boxes\n0:2,0:2,0:1 # first\n-1 : 3; 1:2; 0:9\n", kind="boxes")
    case("tables/bounds.csv", content="name,xmin,xmax,y0,y1,z_start,z_end\na,0,2,0,2.0,0,1\n", kind="boxes")
    case("tables/axes.csv", content="x\ty\tz\n0:2\t0:2\t0:1\n", kind="boxes")


def scenes() -> None:
    table = '[[table]]\nfile = "rules.csv"\n[[rule]]\nwhere.length = { min = 1 }\nnames = ["*a?"]\nids = ["1..9"]\n'
    look = 'color = { by = "length", map = "magma", log = true }\nopacity = { by = "voxels", points = [[0, 0], [9, 1]] }\n'
    case("scenes/rules.toml", content=f"version = 1\n[camera]\nfov = 40\n{table}{look}", kind="scene")
    write("scenes/rules.csv", "id,name,length\n1,ab,2\n2,c,30\n")
    groups = '[merge]\n[[merge.change]]\njoin = [1, 2]\n[[merge.change]]\nsplit = [1]\n'
    image = '[image]\nfile = "tree.csv"\nraw = "3x2x2:uint8"\nfit = true\nwindow = [0, 9]\nlabels = "outline"\n'
    within = '[[table]]\nfile = "tree.csv"\n[[rule]]\nwithin = [1]\nwhere.mean_intensity = { min = 1 }\nopacity = 0\n'
    case("scenes/tree.toml", content=groups + image + within, kind="scene")
    write("scenes/tree.csv", "id,parent\n1,")
    every_key = (REPOSITORY / "engine/scene/tests/frozen/v1-every-key.toml").read_text()
    case("scenes/all.toml", content=every_key.replace("table.csv", "all.csv").replace("index = 7", "index = 1"), kind="scene")
    write("scenes/all.csv", "Key;Length [µm];length;kind;flag\n2;1,5;2;axon;1\n".encode("utf-16"))


def graphs(mixgraph: Path) -> None:
    for name, args in [
        ("paged", "numpy/c.npy"),
        ("bricks", "numpy/c.npy --form whole"),
        ("flat", "numpy/c.npy --preset paper --weight-bits 3"),
        ("named", "nrrd/slicer.nrrd --channel 1 --weight-bits 2"),
        ("normals", "codecs/lzf.h5 --normals --weight-bits 4"),
        ("shares", "nifti/shares.nii --fractional 20"),
    ]:
        output = case(f"graphs/{name}.mxg", kind="graph")
        subprocess.run([mixgraph, "build", "--quiet", *args.split(), "-o", output], check=True)
    shutil.copy(REPOSITORY / "engine/graph/tests/frozen/v1-bricks.mxg", case("graphs/frozen.mxg", kind="graph"))
    for name in ["v2-edge-16.mxg", "v2-edge-64.mxg"]:
        shutil.copy(REPOSITORY / "engine/graph/tests/frozen" / name, case(f"graphs/{name}", kind="graph"))


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    mixgraph, folder = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    folder.mkdir(parents=True)
    os.chdir(folder)
    volumes = [nrrd, metaimage, nifti, mrc, numpy_files, vti, tiff, slices, masks, hdf5, zarr, n5, precomputed, archives]
    for writer in [*volumes, codecs, tables, scenes]:
        writer()
    samples_medical.write_all(case, LABELS)
    graphs(mixgraph)
    write("cases.json", json.dumps(cases, indent=1))


if __name__ == "__main__":
    main()
