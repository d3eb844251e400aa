//! Finds a volume's format and hands it to that reader.

use std::{fs, io::Read, path::Path};

use mixgraph_volume::{ReadError, VolumeSource};

use crate::{
    ReadOptions,
    array::{Array, ArraySource},
    error::{Result, bail, ensure},
    panics::without_panics,
    readers::{
        choose, folder_of, has_extension, hdf5, metaimage, mrc, n5, nifti, npy, npz, nrrd, open_file,
        open_unpacked, png, precomputed, raw, slices, tiff, vti, zarr,
    },
};

/// Opens the label volume in a file or folder. Only its header is read here.
///
/// Messages leave it to the caller to name `path`.
pub fn open(path: &Path, options: &ReadOptions) -> std::result::Result<Box<dyn VolumeSource>, ReadError> {
    open_with_warnings(path, options).map(|(source, _)| source)
}

/// Like [`open`], and also returns what a user should be told about the file, such as an implausible spacing.
pub fn open_with_warnings(
    path: &Path,
    options: &ReadOptions,
) -> std::result::Result<(Box<dyn VolumeSource>, Vec<String>), ReadError> {
    let (source, warnings) = without_panics(|| ArraySource::new(open_array(path, options)?, options))?;
    Ok((Box::new(source), warnings))
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Hdf5,
    MetaImage,
    Mrc,
    N5,
    Nifti,
    Npy,
    Npz,
    Nrrd,
    Png,
    Precomputed,
    Raw(crate::RawLayout),
    Slices,
    Tiff,
    Vti,
    Zarr,
}

/// The files that mark a folder as a store. Naming one of them opens its folder.
const MARKERS: [(&str, Format); 6] = [
    ("zarr.json", Format::Zarr),
    (".zarray", Format::Zarr),
    (".zgroup", Format::Zarr),
    (".zattrs", Format::Zarr),
    ("attributes.json", Format::N5),
    ("info", Format::Precomputed),
];

const EXTENSIONS: [(&[&str], Format); 10] = [
    (&["h5", "hdf5", "hdf", "he5", "dream3d"], Format::Hdf5),
    (&["mha", "mhd"], Format::MetaImage),
    (&["mrc", "mrcs", "map", "rec", "st", "ccp4", "mrc.gz", "map.gz", "mrc.bz2"], Format::Mrc),
    (&["nii", "nii.gz", "hdr", "hdr.gz"], Format::Nifti),
    (&["npy"], Format::Npy),
    (&["npz"], Format::Npz),
    (&["nrrd", "nhdr"], Format::Nrrd),
    (&["png"], Format::Png),
    (&["tif", "tiff", "btf", "tf8"], Format::Tiff),
    (&["vti"], Format::Vti),
];

fn open_array(mut path: &Path, options: &ReadOptions) -> Result<Array> {
    use Format::*;
    let header = nifti::header_of(path).filter(|_| options.raw.is_none());
    if fs::metadata(path)?.is_file() && MARKERS.iter().any(|(name, _)| path.ends_with(name)) {
        path = folder_of(path);
    }
    let path = header.as_deref().unwrap_or(path);
    let format = match options.raw {
        Some(layout) => Raw(layout),
        None if path.is_dir() => folder_format(path),
        None => file_format(path)?,
    };
    if !matches!(format, Hdf5 | N5 | Npz | Slices | Tiff | Vti | Zarr) {
        ensure!(options.dataset.is_none(), "--dataset does not apply: this format holds a single volume");
    }
    if !matches!(format, N5 | Precomputed | Tiff | Zarr) {
        choose::scale(1, options)?;
    }
    match format {
        Hdf5 => hdf5::open(path, options),
        MetaImage => metaimage::open(path),
        Mrc => mrc::open(path),
        N5 => n5::open(path, options),
        Nifti => nifti::open(path),
        Npy => npy::open(path),
        Npz => npz::open(path, options),
        Nrrd => nrrd::open(path),
        Png => png::open(path),
        Precomputed => precomputed::open(path, options),
        Raw(layout) => raw::open(path, layout),
        Slices => slices::open(path, options),
        Tiff => tiff::open(path, options),
        Vti => vti::open(path, options),
        Zarr => zarr::open(path, options),
    }
}

fn folder_format(path: &Path) -> Format {
    let marked = MARKERS.into_iter().find(|&(name, format)| match format {
        Format::Precomputed => precomputed::is_store(path),
        _ => path.join(name).is_file(),
    });
    match marked {
        Some((_, format)) => format,
        None if has_extension(path, &["zarr"]) => Format::Zarr,
        None if has_extension(path, &["n5"]) => Format::N5,
        None => Format::Slices,
    }
}

/// Goes by a signature where there is one, then by the name, then by weaker signs in the content.
fn file_format(path: &Path) -> Result<Format> {
    let (mut head, mut unpacked) = (Vec::new(), Vec::new());
    open_file(path)?.take(4096).read_to_end(&mut head)?;
    ensure!(!head.is_empty(), "the file is empty");
    // A damaged stream is left for its reader to report.
    let _ = open_unpacked(path)?.take(1024).read_to_end(&mut unpacked);
    let text = String::from_utf8_lossy(&head);
    let signs = [
        (head.starts_with(b"NRRD"), Format::Nrrd),
        (unpacked.starts_with(npy::MAGIC), Format::Npy),
        (head.starts_with(b"PK\x03\x04"), Format::Npz),
        (head.starts_with(png::MAGIC), Format::Png),
        (tiff::has_signature(&head), Format::Tiff),
        (hdf5::has_signature(&head), Format::Hdf5),
        (nifti::has_signature(&unpacked), Format::Nifti),
        (
            text.trim_start_matches(['\u{feff}', ' ', '\r', '\n']).starts_with('<')
                && text.contains("<VTKFile"),
            Format::Vti,
        ),
    ];
    let names = EXTENSIONS.map(|(extensions, format)| (has_extension(path, extensions), format));
    let weak_signs = [
        (text.lines().take(32).any(|line| line.trim_start().starts_with("NDims")), Format::MetaImage),
        (unpacked.get(208..211) == Some(b"MAP"), Format::Mrc),
    ];
    if let Some((_, format)) = signs.into_iter().chain(weak_signs).chain(names).find(|(found, _)| *found) {
        return Ok(format);
    }
    if let Some(header) =
        ["mhd", "nhdr"].into_iter().find(|extension| path.with_extension(extension).is_file())
    {
        bail!("it has no header of its own: open the .{header} file beside it, or give --raw XxYxZ:TYPE");
    }
    bail!(
        "the format is not recognised: NRRD, NIfTI, MetaImage, MRC, VTI, NumPy, TIFF, PNG, HDF5, Zarr, N5 and \
         precomputed are read, and headerless samples with --raw XxYxZ:TYPE"
    )
}
