//! What BigDataViewer's XML says.

use std::{
    collections::{BTreeMap, HashMap},
    fs,
    io::Read,
    path::{Path, PathBuf},
};

use glam::{DAffine3, DMat4, DVec3};
use mixgraph_volume::{output::folder_of, units::unit_symbol};

use super::{has_signature, tree::Element};
use crate::{
    error::{Result, ensure, invalid},
    paths::{has_extension, resolve},
    readers::{MAX_HEADER_BYTES, open_file, text::numbers},
};

/// How many XML files of a folder are looked at for the one that describes an HDF5 file.
const MAX_SOUGHT: usize = 64;

/// Where the voxels are.
pub(super) enum Loader {
    Hdf5(PathBuf),
    N5(PathBuf),
    OmeZarr(PathBuf),
    Other(String),
}

/// One channel, tile, angle or illumination.
pub(super) struct Setup {
    pub name: String,
    pub voxel_size: Option<DVec3>,
    pub unit: String,
}

pub(in crate::readers) struct Description {
    pub(super) loader: Loader,
    /// By id. There is at least one.
    pub(super) setups: BTreeMap<u64, Setup>,
    /// By setup and time point.
    pub(super) world_from_voxel: HashMap<(u64, u64), DAffine3>,
}

impl Description {
    pub fn read(path: &Path) -> Result<Self> {
        let mut document = Vec::new();
        open_file(path)?.take(MAX_HEADER_BYTES + 1).read_to_end(&mut document)?;
        ensure!(
            document.len() as u64 <= MAX_HEADER_BYTES,
            "the XML is longer than the limit of {} MiB",
            MAX_HEADER_BYTES >> 20
        );
        let root = Element::parse(&document)?;
        let list = |path: &str, name| root.find(path).into_iter().flat_map(move |list| list.all(name));
        // The earliest files have no list around their setups.
        let setups = list("SequenceDescription/ViewSetups", "ViewSetup")
            .chain(list("SequenceDescription", "ViewSetup"));
        let setups: BTreeMap<_, _> = setups.map(setup).collect::<Result<_>>()?;
        ensure!(!setups.is_empty(), "the BigDataViewer XML has no ViewSetup");
        let registrations =
            list("ViewRegistrations", "ViewRegistration").filter_map(|view| registration(view).transpose());
        Ok(Self {
            loader: loader(&root, folder_of(path))?,
            setups,
            world_from_voxel: registrations.collect::<Result<_>>()?,
        })
    }

    /// The description of the HDF5 file at `data`, from its folder, or why there is none.
    pub fn beside(data: &Path) -> Result<Self> {
        let named_alike = data.with_extension("xml");
        let is_about_it = |description: &Self| match &description.loader {
            Loader::Hdf5(named) => named.file_name() == data.file_name(),
            _ => false,
        };
        let alike = is_description(&named_alike).then(|| Self::read(&named_alike));
        let alike = match alike {
            Some(Ok(description)) if is_about_it(&description) => return Ok(description),
            other => other,
        };
        let mut others: Vec<PathBuf> =
            fs::read_dir(folder_of(data)).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
        others.retain(|path| has_extension(path, &["xml"]));
        others.sort();
        let mut others = others.iter().take(MAX_SOUGHT).filter(|path| is_description(path));
        if let Some(description) = others.find_map(|path| Self::read(path).ok().filter(is_about_it)) {
            return Ok(description);
        }
        let name = named_alike.file_name().unwrap_or_default().display();
        match alike {
            // The two were renamed together.
            Some(Ok(description)) if matches!(&description.loader, Loader::Hdf5(named) if !named.exists()) => {
                Ok(description)
            }
            Some(Err(error)) => {
                Err(invalid!("BigDataViewer keeps the voxel size in {name}, which cannot be read: {error}"))
            }
            _ => Err(invalid!(
                "BigDataViewer keeps the voxel size in an XML file, and none beside this file describes it"
            )),
        }
    }

    pub fn setup_ids(&self) -> Vec<u64> {
        self.setups.keys().copied().collect()
    }
}

fn is_description(path: &Path) -> bool {
    let mut head = Vec::new();
    open_file(path).is_ok_and(|file| file.take(4096).read_to_end(&mut head).is_ok())
        && has_signature(&String::from_utf8_lossy(&head))
}

fn loader(root: &Element, folder: &Path) -> Result<Loader> {
    let loader = root.find("SequenceDescription/ImageLoader");
    let loader = loader.ok_or_else(|| invalid!("the BigDataViewer XML has no ImageLoader"))?;
    let path = |name: &str| {
        let named = loader.text_at(name);
        ensure!(!named.is_empty(), "the BigDataViewer XML's ImageLoader has no {name} path");
        // An absolute path replaces what it is joined to.
        Ok(resolve(&resolve(folder, root.text_at("BasePath")), named))
    };
    Ok(match loader.tag.get("format").or(loader.tag.get("class")).unwrap_or_default() {
        format if format == "bdv.hdf5" || format.ends_with(".Hdf5ImageLoader") => Loader::Hdf5(path("hdf5")?),
        "bdv.n5" => Loader::N5(path("n5")?),
        "bdv.ome.zarr" => Loader::OmeZarr(path("ome.zarr")?),
        format => Loader::Other(format.to_owned()),
    })
}

fn setup(element: &Element) -> Result<(u64, Setup)> {
    let id = element.text_at("id");
    let id = id.parse().map_err(|_| invalid!("the id {id:?} of a ViewSetup is no valid number"))?;
    let size: Vec<f64> = numbers("voxelSize", element.text_at("voxelSize/size"))?;
    let (name, unit) = (element.text_at("name").to_owned(), unit_symbol(element.text_at("voxelSize/unit")));
    Ok((id, Setup { name, voxel_size: size.try_into().ok().map(DVec3::from_array), unit }))
}

/// A view's setup and time point, and the product of its transforms, of which the last is applied first.
fn registration(element: &Element) -> Result<Option<((u64, u64), DAffine3)>> {
    let Some(view) = element.tag.number("setup")?.zip(element.tag.number("timepoint")?) else {
        return Ok(None);
    };
    let mut product = DAffine3::IDENTITY;
    for transform in element.all("ViewTransform") {
        let mut rows: Vec<f64> = numbers("affine", transform.text_at("affine"))?;
        ensure!(rows.len() == 12, "the affine of a ViewTransform has {} numbers in place of 12", rows.len());
        rows.extend([0.0, 0.0, 0.0, 1.0]);
        product *= DAffine3::from_mat4(DMat4::from_cols_slice(&rows).transpose());
    }
    Ok(Some((view, product)))
}
