//! The time of the segment measures, and their errors on shapes and on real fibres.

use std::{
    f64::consts::PI,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use glam::DVec3;
use mixgraph_formats::table::{Table, TableOptions, Values};
use mixgraph_graph::BuildOptions;

use crate::{data, report::Report, samples::Samples, shapes};

/// In the folder of test data.
const FIBRES: &str = "real/openia-fibres";

#[derive(clap::Args)]
pub struct Arguments {
    /// A volume or a .mxg file, to time the measures on.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    /// How often the time is measured.
    #[arg(long, default_value_t = 5)]
    runs: u32,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let graph = data::graph(&arguments.volume, &BuildOptions::default())?;
    let time = |_| {
        // A clone has no measures yet.
        let fresh = graph.clone();
        Ok(Samples::time(1, || Ok(fresh.measures().len()))?.median())
    };
    let seconds = Samples::new((0..arguments.runs.max(1)).map(time).collect::<Result<Vec<_>>>()?);
    let mut report = Report::new(format!("Segment measures, {} threads", rayon::current_num_threads()));
    report.note(
        format!("All {} segments of {}", graph.segments().len(), data::name(&arguments.volume)),
        seconds,
    );
    surface_errors(&mut report)?;
    match FibreErrors::measure(&data::folder().join(FIBRES)) {
        Ok(errors) => {
            for (figure, errors, unit) in
                [("length beyond", errors.length, " µm"), ("angle to", errors.degrees, "°")]
            {
                let [least, median, most] = [0.0, 0.5, 1.0].map(|share| errors.quantile(share));
                let measured = format!("median {median:.1}{unit} ({least:.1}–{most:.1})");
                report.note(format!("Fibres' {figure} the centre lines in open_iA's table"), measured);
            }
        }
        Err(error) => report.note("Fibres against open_iA's table", format!("not run: {error:#}")),
    }
    report.print()?;
    Ok(())
}

fn surface_errors(report: &mut Report) -> Result<()> {
    for (ratio, spacing) in shapes::SPACINGS {
        let error = |area: f64, inside: &dyn Fn(DVec3) -> bool| -> Result<f64> {
            Ok(100.0 * (shapes::sample(154.0, spacing, inside)?.measures()[1].surface_area / area - 1.0))
        };
        let sphere = error(4.0 * PI * 40.0 * 40.0, &|at| at.length() < 40.0)?;
        report.note(format!("Area of a sphere of radius 40, {ratio} voxels"), format!("{sphere:+.1}%"));
        let mut random = fastrand::Rng::with_seed(1);
        let oblique =
            (0..12).map(|_| (DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5).normalize());
        let cylinders = oblique.chain([DVec3::X, DVec3::Z]).map(|axis| {
            let inside =
                |at: DVec3| at.dot(axis).abs() < 63.0 && at.reject_from_normalized(axis).length() < 21.0;
            error(2.0 * PI * 21.0 * (126.0 + 21.0), &inside)
        });
        let cylinders = Samples::new(cylinders.collect::<Result<Vec<_>>>()?);
        let range = format!("{:+.1}% to {:+.1}%", cylinders.quantile(0.0), cylinders.quantile(1.0));
        report.note(format!("Area of cylinders of radius 21 in 14 directions, {ratio} voxels"), range);
        let cube = error(6.0 * 98.0 * 98.0, &|at| at.abs().max_element() < 49.0)?;
        report.note(format!("Area of an upright cube of edge 98, {ratio} voxels"), format!("{cube:+.1}%"));
    }
    Ok(())
}

/// How far each fibre's measures are from those in the table that open_iA publishes with the volume.
struct FibreErrors {
    /// Beyond the straight length, in µm.
    length: Samples,
    /// From the line between the fibre's ends.
    degrees: Samples,
}

impl FibreErrors {
    fn measure(folder: &Path) -> Result<Self> {
        let graph = data::graph(&folder.join("5_ROI_Segmented.mhd"), &BuildOptions::default())?;
        let table = Table::read(&folder.join("5_ROI_Segmented-FCPRev7.csv"), &TableOptions::default())?;
        let (mut length, mut degrees) = (Vec::new(), Vec::new());
        for (index, row) in table.rows.iter().enumerate() {
            let cell = |title: &str| {
                let column = table.columns.iter().find(|column| column.title.starts_with(title));
                match column.map(|column| &column.values) {
                    Some(Values::Numbers(numbers)) => Ok(numbers[index]),
                    _ => bail!("the table has no numbers under {title}"),
                }
            };
            let start = DVec3::new(cell("RealX1")?, cell("RealY1")?, cell("RealZ1")?);
            let end = DVec3::new(cell("RealX2")?, cell("RealY2")?, cell("RealZ2")?);
            let source =
                graph.source_of(row.id).with_context(|| format!("the volume has no fibre {}", row.id))?;
            let fibre = &graph.measures()[source.0 as usize];
            length.push(fibre.length - cell("StraightLength")?);
            degrees.push(shapes::degrees_between(fibre.axes[0], end - start));
        }
        Ok(Self { length: Samples::new(length), degrees: Samples::new(degrees) })
    }
}

#[cfg(test)]
mod tests {
    use std::{env, io::Write};

    use super::*;

    /// The table's lengths run between the ends of centre lines, which lie up to a radius inside a fibre's tips.
    /// The fibres are 14 µm thick, and 29 to 233 µm long.
    #[test]
    fn fibres_agree_with_the_published_table() {
        let shared = PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared"));
        let folder =
            env::var_os("MIXGRAPH_TEST_DATA").map_or(shared.join("data"), PathBuf::from).join(FIBRES);
        if !folder.is_dir() {
            let required = env::var("CI").is_ok_and(|ci| ci == "true") && shared.exists();
            assert!(!required, "{} is missing", folder.display());
            // Written directly, since the test harness hides what a passing test prints.
            return writeln!(std::io::stderr(), "skipped the fibres' measures: no test data").unwrap();
        }
        let FibreErrors { length, degrees } = FibreErrors::measure(&folder).unwrap();
        assert!(length.quantile(0.0) > 0.0 && length.quantile(1.0) < 15.0, "{length:?}");
        assert!(degrees.median() < 1.0 && degrees.quantile(1.0) < 6.0, "{degrees:?}");
    }
}
