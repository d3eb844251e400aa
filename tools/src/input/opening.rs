//! Finds out what an input is, and reads its header.

use std::{io::ErrorKind, sync::Arc};

use anyhow::Result;
use mixgraph_formats::{Contents, ReadOptions, demo};
use mixgraph_graph::{BuildOptions, Graph, GraphError, MixtureGraph};
use mixgraph_remote::RemoteFile;
use mixgraph_volume::{Progress, ReadError, address::Address, paths::has_extension};

use super::{Input, Opened};

impl Input {
    /// The name of a demo volume, if it is one.
    pub fn demo(&self) -> Option<&str> {
        self.path.to_str()?.strip_prefix("demo:")
    }

    /// Its errors leave out the input's name.
    pub(super) fn open_unnamed(&self, progress: &Progress, warn: &mut dyn FnMut(String)) -> Result<Opened> {
        progress.begin("opening", 0);
        let (options, warn) =
            (self.reading.options(), &mut |warning: &str| warn(format!("{}: {warning}", self.name())));
        if let Some(name) = self.demo() {
            self.reading.refuse_file_options("a demo volume")?;
            let mut volume = demo::open(name)?;
            if options == ReadOptions::default() {
                return Ok(Opened::Volume(volume));
            }
            return Ok(
                self.opened(MixtureGraph::build(&mut *volume, &BuildOptions::default(), progress)?.into())
            );
        }
        let (address, is_named_graph) =
            (Address::of(&self.path)?, has_extension(&self.shown_path(), &["mxg"]));
        let as_graph = |graph| self.reading.refuse_file_options("a .mxg file").map(|()| self.opened(graph));
        let opened = match (&self.array, &address) {
            (Some(array), _) => mixgraph_formats::open_foreign(array.clone(), &options),
            (_, Some(address)) if is_named_graph => return as_graph(self.remote_graph(address, warn)?),
            _ => {
                if self.path.is_file() && options.raw.is_none() {
                    match Graph::open(&self.path) {
                        Err(GraphError::NotAGraph) if !is_named_graph => {}
                        graph => return as_graph(graph?),
                    }
                }
                mixgraph_formats::open_with_contents(&self.path, &options, self.takes_first)
            }
        };
        // Archives of data often name a file by a number.
        if let (Err(ReadError::Io(error)), Some(address)) =
            (&opened, address.filter(|address| address.kind.is_none()))
            && [ErrorKind::NotFound, ErrorKind::PermissionDenied].contains(&error.kind())
            && let Ok(graph) = self.remote_graph(&address, warn)
        {
            return as_graph(graph);
        }
        let (volume, contents) = opened?;
        contents.warnings.iter().for_each(|warning| warn(warning));
        self.contents.get_or_init(|| contents);
        Ok(Opened::Volume(volume))
    }

    fn remote_graph(&self, address: &Address, warn: &mut dyn FnMut(&str)) -> Result<Graph> {
        let file = Arc::new(RemoteFile::open(address)?);
        let graph = Graph::read(file.clone())?;
        if file.is_downloaded() && matches!(graph, Graph::Paged(_)) {
            warn("the server sends no ranges of this file, so all of it has been downloaded");
        }
        self.remote_version.get_or_init(|| file.version());
        Ok(graph)
    }

    /// A unit alone changes no number, so a graph takes it without being built anew.
    fn opened(&self, mut graph: Graph) -> Opened {
        if let (Some(unit), None) = (&self.reading.unit, &self.reading.spacing) {
            graph.set_unit(unit.symbol());
        }
        self.is_graph.get_or_init(|| ());
        self.contents.get_or_init(|| Contents { size: graph.geometry().size, ..Contents::default() });
        Opened::Graph(graph)
    }
}
