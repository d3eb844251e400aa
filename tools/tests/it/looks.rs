//! The default look of whole pictures: against frozen ones, and on real volumes.

use std::path::{Path, PathBuf};

use mixgraph_reference::{Difference, linear_from_srgb};

use crate::{Folder, picture, real_data};

/// Pictures that commit 45a12fc drew, which lit every rise of every sample by itself.
const FROZEN: [(&str, &str); 3] = [
    ("cells.png", "demo:cells"),
    ("neurons.png", "demo:neurons --eye 190,100,200 --target 180,130,140"),
    ("fibres-nearest.png", "demo:fibres --filter nearest --clip 0:420,100:340,0:150"),
];

#[test]
fn lit_pictures_of_opaque_segments_stay_as_they_were() {
    let (folder, frozen) =
        (Folder::new(), PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen")));
    let rgba =
        |path| picture(path).1.chunks(3).flat_map(|rgb| [rgb[0], rgb[1], rgb[2], 255]).collect::<Vec<_>>();
    for (name, arguments) in FROZEN {
        folder.run(&format!("render {arguments} --size 240x180 --background #000000 -o out.png"));
        let [now, before] = [folder.path("out.png"), frozen.join(name)].map(rgba);
        let psnr = Difference::where_covered(&now, &before, [0, 0, 0, 255]).psnr;
        assert!(psnr > 40.0, "{name}: {psnr} dB");
    }
}

/// Draws every 50th segment opaque and the rest at 0.003. Wherever nothing opaque is near, light must dim all pixels alike.
fn assert_that_light_leaves_ghosts_smooth(volume: &Path) {
    const SIZE: [usize; 2] = [640, 480];
    let folder = Folder::new();
    assert!(folder.command("build -o volume.mxg").arg(volume).output().unwrap().status.success());
    let ids: Vec<String> =
        folder.rows("segments volume.mxg").into_iter().map(|row| row["id"].clone()).collect();
    let draw = |rest: f32, arguments: &str| {
        let row = |(index, id)| format!("{id},255,255,255,{}\n", if index % 50 == 49 { 1.0 } else { rest });
        let rows = ids.iter().filter(|&id| id != "0").enumerate().map(row);
        folder.write("colors.csv", "id,r,g,b,a\n".to_owned() + &rows.collect::<String>());
        let size = format!("--samples 1 --size {}x{}", SIZE[0], SIZE[1]);
        folder.run(&format!(
            "render volume.mxg --colors colors.csv {size} --background #000000 {arguments} -o out.png"
        ));
        picture(folder.path("out.png")).1.into_iter().step_by(3).collect::<Vec<u8>>()
    };
    let (opaque, unlit, lit) = (draw(0.0, "--shading none"), draw(0.003, "--shading none"), draw(0.003, ""));
    let is_clear =
        |at: usize| (0..49).all(|near| opaque[at + near % 7 + near / 7 * SIZE[0] - 3 * SIZE[0] - 3] == 0);
    let ratios: Vec<f64> = (4 * SIZE[0]..SIZE[0] * (SIZE[1] - 4))
        .filter(|&at| unlit[at] > 80 && is_clear(at))
        .map(|at| linear_from_srgb(lit[at]) / linear_from_srgb(unlit[at]))
        .collect();
    let [least, most] = [f64::min, f64::max].map(|pick| ratios.iter().copied().reduce(pick).unwrap());
    assert!(ratios.len() > 10_000 && most - least < 0.08, "{} pixels, {least} to {most}", ratios.len());
}

#[test]
fn light_adds_no_specks_to_ghosted_neurons() {
    let Some(real) = real_data() else { return };
    assert_that_light_leaves_ghosts_smooth(&real.join("pinky40/pinky40.nrrd"));
}

#[test]
fn light_adds_no_moire_to_a_ghosted_atlas() {
    let Some(real) = real_data() else { return };
    assert_that_light_leaves_ghosts_smooth(&real.join("allen-ccf-25um/annotation_25.nrrd"));
}
