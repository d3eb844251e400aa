//! Tells formats apart, by their content and their names.

use std::{io::Read, path::Path};

use crate::{
    RawLayout, ReadOptions,
    error::{Result, bail, ensure},
    paths::has_extension,
    readers::{
        amira, bigdataviewer, dicom, gipl, hdf5, mgh, nifti, npy, open_file, open_unpacked, png, precomputed,
        storage::Location, tiff, vtk,
    },
    unread,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Amira,
    /// Its XML, which is known by its content alone.
    BigDataViewer,
    Dicom,
    /// Slices or masks.
    Folder,
    Gipl,
    Hdf5,
    MetaImage,
    Mgh,
    Mrc,
    N5,
    Nifti,
    Npy,
    Nrrd,
    Png,
    Precomputed,
    Raw(RawLayout),
    Tiff,
    Vti,
    /// The legacy format.
    Vtk,
    Zarr,
    /// Also NumPy's `.npz`.
    Zip,
}

/// The files that mark a folder as a store.
pub(crate) const MARKERS: [(&str, Format); 6] = [
    ("zarr.json", Format::Zarr),
    (".zarray", Format::Zarr),
    (".zgroup", Format::Zarr),
    (".zattrs", Format::Zarr),
    ("attributes.json", Format::N5),
    ("info", Format::Precomputed),
];

const EXTENSIONS: &[(&[&str], Format)] = &[
    (&["am"], Format::Amira),
    (&["seg.dcm", "dcm"], Format::Dicom),
    (&["gipl", "gipl.gz"], Format::Gipl),
    (&["h5", "hdf5", "hdf", "he5", "dream3d", "mnc", "ims", "vtkhdf", "nc"], Format::Hdf5),
    (&["mha", "mhd"], Format::MetaImage),
    (&["mgz", "mgh", "mgh.gz"], Format::Mgh),
    (&["mrc", "mrcs", "map", "rec", "st", "ccp4", "mrc.gz", "map.gz", "mrc.bz2"], Format::Mrc),
    (&["nii", "nii.gz", "nii.bz2", "hdr", "hdr.gz"], Format::Nifti),
    (&["npy", "npy.gz"], Format::Npy),
    (&["npz", "zip"], Format::Zip),
    (&["seg.nrrd", "nrrd", "nhdr"], Format::Nrrd),
    (&["png"], Format::Png),
    (&["ome.tif", "ome.tiff", "tif", "tiff", "btf", "tf8"], Format::Tiff),
    (&["vti"], Format::Vti),
    (&["vtk"], Format::Vtk),
    (&["ome.zarr", "zarr"], Format::Zarr),
    (&["n5"], Format::N5),
];

impl Format {
    /// The format that a name stands for, and the extension that says so.
    pub fn of_name(path: &Path) -> Option<(Self, &'static str)> {
        EXTENSIONS.iter().find_map(|&(extensions, format)| {
            extensions
                .iter()
                .find(|extension| has_extension(path, &[extension]))
                .map(|extension| (format, *extension))
        })
    }

    /// The kind of store that `folder` is, if any.
    pub fn of_store(folder: &Location) -> Option<Self> {
        [Self::Zarr, Self::N5, Self::Precomputed].into_iter().find(|format| format.marks(folder))
    }

    /// Whether `folder` has the metadata of this kind of store.
    pub fn marks(self, folder: &Location) -> bool {
        match self {
            Self::Precomputed => precomputed::is_store(folder),
            _ => MARKERS.iter().any(|&(name, format)| format == self && folder.join(name).is_file()),
        }
    }

    pub fn of_folder(path: &Path) -> Result<Self> {
        let named = || {
            Self::of_name(path)
                .map(|(format, _)| format)
                .filter(|format| matches!(format, Self::Zarr | Self::N5))
        };
        let folder = Location::of_folder(path)?;
        let scale = || precomputed::is_scale(&folder).then_some(Self::Precomputed);
        Ok(Self::of_store(&folder).or_else(named).or_else(scale).unwrap_or(Self::Folder))
    }

    /// Goes by a signature where there is one, then by weaker signs in the content, then by the name.
    pub fn of_file(path: &Path, options: &ReadOptions) -> Result<Self> {
        let (mut head, mut unpacked) = (Vec::new(), Vec::new());
        open_file(path)?.take(4096).read_to_end(&mut head)?;
        ensure!(!head.is_empty(), "the file is empty");
        // A damaged stream is left for its reader to report.
        let _ = open_unpacked(path)?.take(4096).read_to_end(&mut unpacked);
        if let Some(format) = Self::of_signature(&head, &unpacked) {
            return Ok(format);
        }
        if let Some(reason) = unread::of_content(&unpacked) {
            bail!("{reason}");
        }
        if Self::of_signature(&unpacked, &unpacked).is_some() {
            let (wrapper, program) =
                if head.starts_with(b"BZ") { ("bzip2", "bunzip2") } else { ("gzip", "gunzip") };
            let name = if hdf5::has_signature(&unpacked) { "HDF5" } else { "this format" };
            bail!("{name} is not read through {wrapper}: unpack the file first, for instance with {program}");
        }
        let text = String::from_utf8_lossy(&head);
        let weak_signs = [
            (text.lines().take(32).any(|line| line.trim_start().starts_with("NDims")), Self::MetaImage),
            (unpacked.get(208..211) == Some(b"MAP"), Self::Mrc),
            (mgh::is_likely(&unpacked), Self::Mgh),
        ];
        let named = Self::of_name(path).map(|(format, _)| (!matches!(format, Self::Zarr | Self::N5), format));
        if let Some((_, format)) = weak_signs.into_iter().chain(named).find(|(found, _)| *found) {
            return Ok(format);
        }
        if let Some(reason) = unread::of_name(path) {
            bail!("{reason}");
        }
        let flag = options.flags().raw;
        if let Some(header) =
            ["mhd", "nhdr"].into_iter().find(|extension| path.with_extension(extension).is_file())
        {
            bail!(
                "it has no header of its own: open the .{header} file beside it, or give {flag} XxYxZ:TYPE"
            );
        }
        bail!(
            "the format is not recognised: NRRD, NIfTI, MGH, DICOM SEG, MetaImage, GIPL, MRC, Amira, VTK, NumPy, TIFF, \
             PNG, HDF5 and its dialects, Zarr, N5 and precomputed are read, and headerless samples with {flag} XxYxZ:TYPE"
        )
    }

    /// `unpacked` is the file's start once any gzip or bzip2 is undone, for the formats that are read through them.
    fn of_signature(head: &[u8], unpacked: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(head);
        let is_xml = text.trim_start_matches(['\u{feff}', ' ', '\r', '\n']).starts_with('<');
        let signs = [
            // Its preamble may hold a TIFF header.
            (dicom::has_signature(head), Self::Dicom),
            (head.starts_with(b"NRRD"), Self::Nrrd),
            (unpacked.starts_with(npy::MAGIC), Self::Npy),
            (head.starts_with(b"PK\x03\x04"), Self::Zip),
            (head.starts_with(png::MAGIC), Self::Png),
            (tiff::has_signature(head), Self::Tiff),
            (hdf5::has_signature(head), Self::Hdf5),
            (nifti::has_signature(unpacked), Self::Nifti),
            (is_xml && text.contains("<VTKFile"), Self::Vti),
            (is_xml && bigdataviewer::has_signature(&text), Self::BigDataViewer),
            (vtk::has_signature(head), Self::Vtk),
            (amira::has_signature(head), Self::Amira),
            (gipl::has_signature(unpacked), Self::Gipl),
        ];
        signs.into_iter().find(|(found, _)| *found).map(|(_, format)| format)
    }
}
