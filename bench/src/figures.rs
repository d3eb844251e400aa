//! What the looks for figures cost beside the default one, and how close the quick shadings come to traced light.

use anyhow::Result;
use mixgraph_reference::Difference;
use mixgraph_scene::{Filter, Lod, Shading, View};

use crate::{
    report::{Report, rounded},
    samples::Samples,
    studio::{Look, Studio, default_look},
};

/// Traced pictures are this many times narrower than the others, since they have many samples.
const SHRINK: u32 = 4;

type Change = (&'static str, fn(&mut View));

const CHANGES: [Change; 3] = [
    ("Smooth filter", |view| view.filter = Filter::Smooth),
    ("Borders", |view| view.borders = true),
    ("Traced, one sample", |view| view.shading = Shading::Traced),
];

pub fn run(studio: &mut Studio<'_>, report: &mut Report) -> Result<()> {
    for look in [Look::Opaque, Look::Sparse] {
        studio.set_look(look)?;
        let usual = studio.time(default_look)?;
        report.note(format!("Default look, {look}"), &usual);
        let mut note = |name: &str, time: Samples| {
            report.note(
                format!("{name}, {look}"),
                format!("{time}, {}×", rounded(time.median() / usual.median())),
            );
        };
        for (name, change) in CHANGES {
            let changed = |view: &mut View| {
                default_look(view);
                change(view);
            };
            note(name, studio.time(changed)?);
        }
        if look == Look::Sparse {
            studio.set_look(Look::Glass)?;
            note("The rest as glass", studio.time(default_look)?);
        }
    }

    studio.set_look(Look::Sparse)?;
    let (mut view, size) = (studio.views().swap_remove(0), studio.size.map(|edge| edge.div_ceil(SHRINK)));
    // All are drawn from the same level.
    (view.filter, view.lod) = (Filter::Linear, Lod::Fixed(0));
    let mut draw = |shading, samples| {
        (view.shading, view.samples) = (shading, samples);
        studio.renderer.render(&view, size, &Default::default())
    };
    let truth = draw(Shading::Traced, 512)?;
    for (shading, samples) in
        [(Shading::Local, 16), (Shading::Full, 16), (Shading::Traced, 16), (Shading::Traced, 64)]
    {
        let psnr = Difference::where_covered(&draw(shading, samples)?.rgba, &truth.rgba, [0, 0, 0, 255]).psnr;
        report.note(
            format!("{shading:?} with {samples} samples against Traced with 512"),
            format!("{psnr:.1} dB"),
        );
    }
    Ok(())
}
