//! Formats that are recognised but not read, and what to do about each.

use std::path::Path;

use crate::paths::has_extension;

pub(crate) const WEBKNOSSOS: &str = "webKnossos's WKW files and annotation downloads are not read: export the \
     layer as TIFF or OME-Zarr, in webKnossos or with its Python package";

pub(crate) const PICKLE: &str = "it holds pickled Python objects, as Cellpose's _seg.npy files do, and those can run \
     code, so they are never loaded: save the masks as TIFF (Cellpose's --save_tif) or as a plain array with numpy.save";

struct Unread {
    /// How such files start. A signature must be long enough not to turn up in headers that lack one.
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
    reason: &'static str,
}

const UNREAD: &[Unread] = &[
    Unread {
        signatures: &[b"MATLAB 5.0"],
        extensions: &["mat"],
        reason: "MATLAB files before version 7.3 are not read: save the array with save('labels.mat', 'labels', \
                 '-v7.3'), or with niftiwrite",
    },
    Unread {
        signatures: &[b"crkl"],
        extensions: &["ckl", "ckl.gz", "ckl.xz"],
        reason: "crackle files are not read: turn it into a .npy file with crackle -d",
    },
    Unread {
        signatures: &[b"cpso"],
        extensions: &["cpso", "cpso.gz", "cpso.xz"],
        reason: "compresso files are not read: turn it into a .npy file with compresso -d",
    },
    Unread { signatures: &[b"WKW\x01"], extensions: &["wkw", "nml"], reason: WEBKNOSSOS },
    Unread { signatures: &[], extensions: &["pkl", "pickle"], reason: PICKLE },
    Unread {
        signatures: &[],
        extensions: &["bmp"],
        reason: "BMP slices are not read: save them as PNG or TIFF, for instance with Fiji",
    },
    Unread {
        signatures: &[b"\xff\xd8\xff\xe0", b"\xff\xd8\xff\xe1"],
        extensions: &["jpg", "jpeg"],
        reason: "JPEG changes values, so it cannot hold labels: save the labels as PNG or TIFF",
    },
    Unread {
        signatures: &[b"CDF\x01\0\0", b"CDF\x02\0\0"],
        extensions: &[],
        reason: "MINC 1 and classic NetCDF are not read: convert it with mincconvert -2, or with nccopy -k nc4",
    },
    Unread {
        signatures: &[b"IMODV1.2"],
        extensions: &[],
        reason: "an IMOD model holds contours and no voxels: paint it into an MRC volume with imodmop",
    },
    Unread {
        signatures: &[b"ZISRAWFILE"],
        extensions: &["czi", "lif", "nd2", "oib", "oir", "dm3", "dm4"],
        reason: "microscopes' own formats (CZI, LIF, ND2, OIB, OIR, DM) are not read: save the labels as OME-TIFF, \
                 for instance with Fiji",
    },
    Unread {
        signatures: &[b"7z\xbc\xaf\x27\x1c", b"Rar!\x1a\x07", b"\xfd7zXZ\0"],
        extensions: &["tar", "tar.gz", "tgz", "tar.bz2", "zst"],
        reason: "of archives and wrappers, only zip, gzip and bzip2 are read: unpack it first",
    },
];

/// Why a file that starts with `head` is not read, if that is known.
pub(crate) fn of_content(head: &[u8]) -> Option<&'static str> {
    let is_it = |unread: &&Unread| unread.signatures.iter().any(|signature| head.starts_with(signature));
    UNREAD.iter().find(is_it).map(|unread| unread.reason)
}

/// Why a file of this name is not read, if that is known.
pub(crate) fn of_name(path: &Path) -> Option<&'static str> {
    if path.ends_with("datasource-properties.json") {
        return Some(WEBKNOSSOS);
    }
    UNREAD.iter().find(|unread| has_extension(path, unread.extensions)).map(|unread| unread.reason)
}
