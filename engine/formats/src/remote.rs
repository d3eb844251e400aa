//! Opens a store by its address.

use std::{
    io::{self, ErrorKind},
    path::Path,
    sync::Arc,
};

use mixgraph_volume::{
    ReadError,
    address::{Address, StoreKind},
};

use crate::{
    ReadOptions,
    array::Array,
    error::{Result, bail, ensure},
    format::Format,
    panics::without_panics,
    readers::{any::open_store, precomputed, storage::Remote},
};

/// What tells whether a remote store has changed.
pub struct StoreStamp {
    /// It changes with the store's metadata.
    pub hash: u64,
    /// Whether it changes with every chunk too. That needs a server that can list them.
    pub covers_chunks: bool,
}

impl StoreStamp {
    /// The stamp of the volume that `options` choose at `address`.
    pub fn of(address: &Address, options: &ReadOptions) -> Result<Self> {
        without_panics(|| {
            let (remote, array) = open_with_storage(address, options)?;
            let (hash, covers_chunks) =
                remote.stamp(array.store.remote_folder().expect("a store has chunks"))?;
            Ok(Self { hash, covers_chunks })
        })
    }
}

/// If nothing there is a store, the error is of the kind `NotFound`.
pub(crate) fn open(address: &Address, options: &ReadOptions) -> Result<Array> {
    open_with_storage(address, options).map(|(_, array)| array)
}

fn open_with_storage(address: &Address, options: &ReadOptions) -> Result<(Arc<Remote>, Array)> {
    ensure!(
        options.raw.is_none(),
        "{} does not apply to an address: download the file first",
        options.flags().raw
    );
    let (remote, folder) = Remote::at(address)?;
    let named = match (address.kind, Format::of_name(Path::new(folder.name()))) {
        (Some(StoreKind::Zarr), _) | (None, Some((Format::Zarr, _))) => Some(Format::Zarr),
        (Some(StoreKind::N5), _) | (None, Some((Format::N5, _))) => Some(Format::N5),
        (Some(StoreKind::Precomputed), _) => Some(Format::Precomputed),
        (None, _) => None,
    };
    let open = || {
        let found = match named.filter(|_| address.kind.is_some()) {
            Some(format) => format.marks(&folder).then_some(format),
            None => Format::of_store(&folder),
        };
        let is_scale =
            || named.is_none_or(|named| named == Format::Precomputed) && precomputed::is_scale(&folder);
        // The root of a tree need not have metadata.
        let may_be_tree = |format: &Format| {
            *format != Format::Precomputed
                && (options.dataset.is_some()
                    || folder.list(1).is_ok_and(|entries| entries.is_some_and(|all| !all.is_empty())))
        };
        match found.or_else(|| is_scale().then_some(Format::Precomputed)).or(named.filter(may_be_tree)) {
            Some(format) => open_store(format, &folder, options),
            None => {
                if let (None, Some((_, extension))) = (named, Format::of_name(Path::new(folder.name()))) {
                    bail!(
                        "a .{extension} file is not read from an address, so download it first; Zarr, N5, precomputed and \
                         .mxg are"
                    );
                }
                let none =
                    "no Zarr, N5 or precomputed store was found there (HTTP 404 Not Found for its metadata)";
                let refusal = remote.has_hidden_absence().then(|| remote.refusal()).flatten();
                Err(ReadError::Io(refusal.unwrap_or_else(|| io::Error::new(ErrorKind::NotFound, none))))
            }
        }
    };
    let opened = open();
    remote.check()?;
    let mut array = opened?;
    if remote.has_hidden_absence() {
        array.warnings.push(
            "the server refuses files that it does not have, so refused metadata is taken to be absent; a chunk that was \
             never written will be an error"
                .into(),
        );
    }
    Ok((remote, array))
}
