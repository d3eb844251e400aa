//! A build whose tasks another program hands out to workers. They meet in the folder of the parts, which all must see.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use mixgraph_graph::{BuildPlan, PagedGraph};

use crate::{Origin, Volume, commands::build, console, input::Input, output};

/// The plan, which no other build can take over while it is held.
pub struct SharedBuild {
    plan: BuildPlan,
    output: PathBuf,
    start: std::time::Instant,
}

/// One piece of work. Doing it twice does no harm.
pub struct Task {
    /// The file that is being built.
    pub output: PathBuf,
    /// That of the plan.
    pub fingerprint: u32,
    /// Its place among the [`stages`](SharedBuild::stages).
    pub stage: usize,
    /// Its number within that.
    pub number: u64,
}

/// Where the task of a part finds its voxels.
pub enum PartSource {
    /// In the whole volume, which is read with these options.
    Whole(Origin, Vec<String>),
    /// In an array that holds just that part.
    Part(Origin),
}

impl SharedBuild {
    /// `None`, with a warning that says why, if workers cannot share this build.
    pub fn plan(volume: &Volume, output: &Path) -> Result<Option<Self>> {
        let (input, start) = (&volume.input, std::time::Instant::now());
        output::check(output, &["mxg"], &[input.files()])?;
        let reasons = [
            (volume.info().fractional, "a fractional volume has no parts"),
            (input.is_one_stream(), "it can only be read from its start"),
            (input.is_stored_graph(), "it is a graph already"),
        ];
        if let Some((_, reason)) = reasons.iter().find(|(holds, _)| *holds) {
            console::warn(format_args!(
                "{}: {reason}, so this process builds the file without the workers",
                input.name()
            ));
            return Ok(None);
        }
        let plan =
            input.with_voxels(input.open()?, |voxels, _, say| input.plan(voxels, output, true, say))?;
        Ok(Some(Self { plan, output: std::path::absolute(output)?, start }))
    }

    /// How many tasks each stage has: the parts, the stages of the join, and the writing of the file. One stage must be finished
    /// before the next begins.
    pub fn stages(&self) -> Vec<u64> {
        [self.plan.part_count()].into_iter().chain(self.plan.join_stages()).chain([1]).collect()
    }

    /// The voxels along each edge of a part. Parts are numbered with x fastest.
    pub fn part_edge(&self) -> u64 {
        self.plan.part_edge()
    }

    /// What every [`Task`] needs to know: its output and its fingerprint.
    pub fn ticket(&self) -> (PathBuf, u32) {
        (self.output.clone(), self.plan.fingerprint())
    }

    /// Removes the parts once all stages are done.
    pub fn finish(self) -> Result<()> {
        let graph = PagedGraph::open(&self.output).with_context(|| self.output.display().to_string())?;
        // A folder that stays costs only room.
        let _ = self.plan.discard();
        build::report(&graph.into(), &self.output, self.start)
    }

    /// Gives up after a failure. The parts stay if a later build could use them.
    pub fn abandon(self) {
        if self.plan.abandon() {
            console::note(crate::input::parts_stay(&self.output));
        }
    }
}

impl Task {
    /// Only a part's task needs a `source`.
    pub fn run(&self, source: Option<PartSource>) -> Result<()> {
        let (folder, number) = (BuildPlan::folder_for(&self.output), self.number);
        let plan = BuildPlan::open(&folder)
            .context("every worker must see the output's folder under the same path")?;
        ensure!(plan.fingerprint() == self.fingerprint, "another build has taken over {}", folder.display());
        let (joins, in_folder) = (plan.join_stages(), || output::cannot_write(&self.output));
        let count =
            self.stage.checked_sub(1).map_or(plan.part_count(), |join| joins.get(join).copied().unwrap_or(1));
        ensure!(self.stage <= joins.len() + 1 && number < count, "the build has no such task");
        if let Some(join) = self.stage.checked_sub(1) {
            return console::with_progress(|progress| match join < joins.len() {
                true => plan.join_task(join, number, progress),
                false => plan.write(&self.output, progress),
            })
            .with_context(in_folder);
        }
        if plan.is_finished(number) {
            return Ok(());
        }
        let input = match source.context("a part needs its voxels")? {
            PartSource::Whole(origin, options) => Input::held(origin, &options)?.cut(plan.part_box(number)),
            PartSource::Part(origin) => Input::held(origin, &[])?,
        };
        input.with_voxels(input.open()?, |voxels, progress, _| {
            plan.build_part(number, voxels, progress).map_err(|error| input.blame(error, &self.output))
        })
    }
}
