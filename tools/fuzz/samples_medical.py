"""The samples of MGH, GIPL, Amira, legacy VTK and DICOM SEG, for `samples.py`."""

import gzip
import struct
import zlib
from collections.abc import Callable
from typing import Any

import nibabel
import numpy as np
from pydicom import Dataset, FileMetaDataset, uid

# Lists a file, given its name, its options and perhaps its content.
Case = Callable[..., str]


def mgh(case: Case, labels: np.ndarray) -> None:
    affine = np.diag([1, 2, 3, 1])
    nibabel.save(nibabel.MGHImage(labels.astype("f4"), affine), case("mgh/packed.mgz"))
    nibabel.save(nibabel.MGHImage(labels.reshape(3, 2, 5, 2), affine), case("mgh/frames.mgh", "--time 1"))
    tagged = nibabel.MGHImage(labels.astype("u1"), affine).to_bytes() + struct.pack(">iq2sii2s", 3, 2, b"ls", 30, 3, b"ab")
    entry = struct.pack(">i4s4i", 4, b"one", 220, 20, 10, 0)
    case("mgh/old.mgh", content=tagged + struct.pack(">3i", 1, 1, 0) + entry)
    case("mgh/named.mgh", content=tagged + struct.pack(">6i", 1, -2, 2, 0, 1, 1) + entry)


def gipl(case: Case, labels: np.ndarray) -> None:
    content = struct.pack(">5H4f178x4d16xI", 5, 4, 3, 1, 16, 1, 2, 3, 1, 4, 5, 6, 0, 0xEFFFE9B0) + labels.astype(">u2").tobytes()
    case("gipl/plain.gipl", content=content)
    case("gipl/packed.gipl.gz", content=gzip.compress(content))


def amira(case: Case, labels: np.ndarray) -> None:
    head = (
        'define Lattice 5 4 3\nParameters {\nMaterials {\nExterior { Id 1 }\nBone { Color 1 0.5 0, Name "a \\"b" }\n}\n'
        'Units { Coordinates "nm" }\nBoundingBox 0 4 0 6 1 7,\nCoordType "uniform"\n'
        "TransformationMatrix 0 1 0 0 1 0 0 0 0 0 2 0 1 2 3 1\n}\n"
    )
    plain = labels.astype("u1").tobytes()
    for stem, form, packing, data in [
        ("plain", "BINARY", "", plain),
        ("text", "ASCII", "", " ".join(map(str, plain)).encode()),
        ("runs", "BINARY-LITTLE-ENDIAN", "HxByteRLE", bytes([50, 1, 128 + 10]) + plain[:10]),
        ("zip", "BINARY-LITTLE-ENDIAN", "HxZip", zlib.compress(plain)),
    ]:
        source = f"({packing},{len(data)})" if packing else ""
        fields = f"Lattice {{ byte[1] Probability }} @1{source}\nLattice {{ byte Labels }} @2{source}\n"
        text = f"# AmiraMesh {form} 2.1\n{head}{fields}# Data section follows\n"
        case(f"amira/{stem}.am", content=text.encode() + b"@1\n" + data + b"\n@2\n" + data + b"\n")


def vtk(case: Case, labels: np.ndarray) -> None:
    for form in ["ASCII", "BINARY"]:

        def array(head: str, values: np.ndarray, dtype: str, is_text: bool = form == "ASCII") -> bytes:
            data = " ".join(map(str, values.flat)).encode() if is_text else values.astype(dtype).tobytes()
            return f"{head}\n".encode() + data + b"\n"

        start = f"# vtk DataFile Version 5.1\ntitle\n{form}\nDATASET ".encode()
        note = b"FIELD f 1\nnote 1 1 string\n" + (b"ab\n" if form == "ASCII" else b"\xc2ab\n")
        points = b"STRUCTURED_POINTS\n" + note + b"EXTENT 1 5 0 3 0 2\nSPACING 1 2 3\nORIGIN 4 5 6\nDIRECTION 0 1 0 1 0 0 0 0 1\n"
        points += array("POINT_DATA 60\nSCALARS a%20b long 1\nLOOKUP_TABLE default", labels, ">i8")
        points += b"METADATA\nCOMPONENT_NAMES\nx\nINFORMATION 0\n\n"
        points += array("COLOR_SCALARS colors 1", labels / 20, "u1") + array("LOOKUP_TABLE t 1", np.ones(4), "u1")
        bits = labels % 2 if form == "ASCII" else np.packbits(labels % 2)
        points += array("FIELD f 2\nNULL_ARRAY\nbits 1 60 bit", bits, "u1")
        for name in ["colors", "bits"]:
            case(f"vtk/{form.lower()}-{name}.vtk", f"--dataset {name}", start + points)
        grid = b"RECTILINEAR_GRID\nDIMENSIONS 6 5 4\n"
        for axis, count in zip("XYZ", [6, 5, 4]):
            grid += array(f"{axis}_COORDINATES {count} float", np.arange(count) / 2, ">f4")
        grid += array("CELL_DATA 60\nGLOBAL_IDS ids vtkIdType", labels, ">i4")
        case(f"vtk/{form.lower()}-grid.vtk", content=start + grid + array("VECTORS v char", labels.repeat(3), "i1"))


def item(**attributes: Any) -> Dataset:
    dataset = Dataset()
    dataset.update(attributes)
    return dataset


def segmentation(kind: str, bits: int, pixels: bytes) -> Dataset:
    """Three frames of 5 x 4 pixels, with a slice left out."""
    places = [(3, 1), (0, 2), (1, 1)] if kind == "LABELMAP" else [(3, 1), (0, 2), (0, 1)]
    frames = [
        item(
            PlanePositionSequence=[item(ImagePositionPatient=[1, 2, 3 * z])],
            SegmentIdentificationSequence=[item(ReferencedSegmentNumber=number)],
        )
        for z, number in places
    ]
    shared = item(
        PlaneOrientationSequence=[item(ImageOrientationPatient=[1, 0, 0, 0, 1, 0])],
        PixelMeasuresSequence=[item(PixelSpacing=[2, 1], SpacingBetweenSlices=3, SliceThickness=3)],
    )
    dataset = item(
        SpecificCharacterSet=["", "ISO 2022 IR 87"],
        SOPClassUID=uid.SegmentationStorage,
        SOPInstanceUID="1.2.3",
        SourceImageSequence=[item(ReferencedSOPInstanceUID="1.2.4")],
        SamplesPerPixel=1,
        PhotometricInterpretation="MONOCHROME2",
        NumberOfFrames=3,
        Rows=4,
        Columns=5,
        BitsAllocated=bits,
        BitsStored=bits,
        PixelRepresentation=0,
        SegmentationType=kind,
        MaximumFractionalValue=20,
        SegmentSequence=[
            item(SegmentNumber=1, SegmentLabel="肝", RecommendedDisplayCIELabValue=[41661, 41167, 40792]),
            item(SegmentNumber=2, SegmentLabel="two"),
        ],
        SharedFunctionalGroupsSequence=[shared],
        PerFrameFunctionalGroupsSequence=frames,
        PixelData=pixels,
    )
    dataset.add_new("RedPaletteColorLookupTableDescriptor", "US", [2, 1, 8])
    for color in ["Red", "Green", "Blue"]:
        dataset.add_new(f"{color}PaletteColorLookupTableData", "OW", b"\x10\x80")
    for keyword in ["SourceImageSequence", "SharedFunctionalGroupsSequence"]:
        dataset[keyword].is_undefined_length = True
        dataset[keyword][0].is_undefined_length_sequence_item = True
    return dataset


def dicom(case: Case, labels: np.ndarray) -> None:
    masks, shares = np.packbits(labels % 2, bitorder="little").tobytes(), labels.astype("u1").tobytes()
    for stem, args, syntax, dataset in [
        ("explicit", "", uid.ExplicitVRLittleEndian, segmentation("BINARY", 1, masks)),
        ("big", "--dataset two", uid.ExplicitVRBigEndian, segmentation("BINARY", 1, masks)),
        ("implicit", "--fractional 20", uid.ImplicitVRLittleEndian, segmentation("FRACTIONAL", 8, shares)),
        ("deflated", "", uid.DeflatedExplicitVRLittleEndian, segmentation("LABELMAP", 8, shares)),
        ("runs", "", uid.ExplicitVRLittleEndian, segmentation("LABELMAP", 16, labels.tobytes())),
    ]:
        dataset.file_meta = FileMetaDataset()
        dataset.file_meta.TransferSyntaxUID = syntax
        if stem == "runs":
            dataset.compress(uid.RLELossless, generate_instance_uid=False)
        dataset.save_as(case(f"dicom/{stem}.dcm", args), enforce_file_format=True)


def write_all(case: Case, labels: np.ndarray) -> None:
    """`labels` is 3 x 4 x 5 little-endian words."""
    for writer in [mgh, gipl, amira, vtk, dicom]:
        writer(case, labels)
