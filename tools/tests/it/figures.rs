//! Legends, flips, roll and framing in the pictures of `render`.

use crate::{Folder, SIZE, picture, samples, voxels};

fn render(folder: &Folder, arguments: &str) -> Vec<[u8; 3]> {
    folder.run(&format!("render {arguments} -o out.png"));
    picture(folder.path("out.png")).1.as_chunks().0.to_vec()
}

/// The share of the pixels that clearly differ.
fn difference(first: &[[u8; 3]], second: &[[u8; 3]]) -> f64 {
    let differs =
        |(first, second): &(&[u8; 3], &[u8; 3])| (0..3).any(|at| first[at].abs_diff(second[at]) > 24);
    first.iter().zip(second).filter(differs).count() as f64 / first.len() as f64
}

#[test]
fn a_flip_draws_what_a_mirrored_file_would() {
    let folder = Folder::new();
    let look = "--size 160x120 --samples 16 --filter linear";
    let plain = render(&folder, &format!("labels.npy {look}"));
    for (flip, more) in [("x", ""), ("z", "--roll 20"), ("x,y", ""), ("y", "--slice z=4")] {
        let mirror = |voxel: [u64; 3]| {
            [0, 1, 2].map(|axis| {
                if flip.contains(['x', 'y', 'z'][axis]) { SIZE[axis] - 1 - voxel[axis] } else { voxel[axis] }
            })
        };
        folder.write(
            "mirrored.raw",
            samples(&voxels(SIZE.map(|edge| 0..edge)).into_iter().map(mirror).collect::<Vec<_>>()),
        );
        let expected = render(&folder, &format!("mirrored.raw --raw 37x21x18:uint64 {look} {more}"));
        let flipped = render(&folder, &format!("labels.npy --flip {flip} {look} {more}"));
        assert!(difference(&flipped, &expected) < 0.02 && difference(&flipped, &plain) > 0.1, "{flip}");
    }
}

#[test]
fn roll_and_up_turn_the_picture() {
    let folder = Folder::new();
    let slice = "labels.npy --slice z=4 --size 74x74 --ortho 37 --filter nearest";
    let upright = render(&folder, slice);
    let turned: Vec<_> = (0..74 * 74).map(|index| upright[index % 74 * 74 + 73 - index / 74]).collect();
    assert_eq!(render(&folder, &format!("{slice} --up z")), upright);
    for option in ["--roll 90", "--up +x"] {
        assert_eq!(difference(&render(&folder, &format!("{slice} {option}")), &turned), 0.0, "{option}");
    }
}

#[test]
fn a_legend_stands_beside_the_volume_in_either_form() {
    let folder = Folder::new();
    folder.run("build labels.npy -o paged.mxg");
    folder.write("one.toml", "[[rule]]\nids = 7\ninvert = true\nopacity = 0");
    let options =
        "--scene one.toml --size 240x180 --shading none --color-by distinct --legend --frame visible";
    for input in ["labels.npy", "paged.mxg"] {
        let pixels = render(&folder, &format!("{input} {options}"));
        let is_orange = |x: usize| (0..180).any(|y| pixels[240 * y + x] == [230, 159, 0]);
        let columns: Vec<bool> = (0..240).map(is_orange).collect();
        let runs: Vec<usize> = columns.chunk_by(|a, b| a == b).filter(|run| run[0]).map(<[_]>::len).collect();
        assert!(matches!(runs[..], [150..190, 7]), "the segment and then its swatch: {runs:?}");
    }
    assert!(
        folder
            .exits(0, "render labels.npy --size 20x20 --legend -o out.png")
            .1
            .contains("no room for a legend")
    );
    for (code, option, cause) in
        [(2, "--flip w", "x,z"), (2, "--up north", "an axis"), (1, "--color-by lenght", "`length`")]
    {
        folder.refuses(code, &format!("render labels.npy {option} -o new.png"), &[cause]);
    }
}

#[test]
fn flags_for_glass_are_rules_and_up_leaves_a_patients_sides_alone() {
    let folder = Folder::new();
    let slice = "labels.npy --slice z=4 --size 74x74 --filter nearest";
    folder.write("glass.toml", "[[rule]]\nids = 7\ninvert = true\nglass = true");
    let by_flags = render(&folder, &format!("{slice} --glass all --solid 7..7,none"));
    assert_eq!(by_flags, render(&folder, &format!("{slice} --scene glass.toml")));
    assert!(difference(&by_flags, &render(&folder, slice)) > 0.1);

    let sides = "[orientation]\nup = '-y'\nfront = '-x'\npatient = true";
    folder.write("sides.toml", sides);
    folder.write("turned.toml", format!("{sides}\n[camera]\nup = [1, 0, 0]"));
    let above = "labels.npy --eye 18,-90,9 --size 160x160 --axes-marker --shading none --filter nearest";
    assert_eq!(
        render(&folder, &format!("{above} --scene sides.toml --up x")),
        render(&folder, &format!("{above} --scene turned.toml"))
    );
}
