//! What a figure draws into a picture.

use glam::Vec2;
use mixgraph_scene::{Mark, Prepared};
use mixgraph_volume::Geometry;

use crate::{graph_in, load};

/// Two halves of a cube, of which the larger is red and the other blue.
fn prepare(text: &str, anatomical: bool) -> Prepared {
    let graph = graph_in(Geometry { anatomical, ..Geometry::new([8; 3]) }, |[x, ..]| 1 + x / 5);
    let (scene, _folder) = load(
        &format!("{text}\n[[table]]\nfile = 'table.csv'"),
        "id,name,color\n1,Red,#ff0000\n2,Blue,#0000ff\n",
    );
    scene.unwrap().prepare(&graph).unwrap()
}

fn finished(prepared: &Prepared, size: [u32; 2], background: [u8; 4]) -> (Vec<[u8; 4]>, Vec<String>) {
    let mut pixels = vec![background; (size[0] * size[1]) as usize];
    let warnings = prepared.figure.finish(pixels.as_flattened_mut(), size, &prepared.view.camera);
    (pixels, warnings)
}

/// Each text, and where it starts in a picture of 400 × 400.
fn texts(prepared: &Prepared) -> Vec<(String, Vec2)> {
    let mut texts = Vec::new();
    for annotation in prepared.figure.lay_out(Vec2::splat(400.0), 12.0, &prepared.view.camera).0 {
        for mark in annotation.marks {
            if let Mark::Text(start, text) = mark {
                texts.push((text, annotation.corner + start));
            }
        }
    }
    texts
}

#[test]
fn a_legend_has_the_segments_colours_and_ink_that_shows_on_any_background() {
    let prepared = prepare("legend = true", false);
    for (background, ink) in
        [([20, 22, 28, 255], [255; 4]), ([255; 4], [0, 0, 0, 255]), ([0; 4], [0, 0, 0, 255])]
    {
        let (pixels, warnings) = finished(&prepared, [1200, 1200], background);
        let first = |color| pixels.iter().position(|&pixel| pixel == color).unwrap();
        assert!(first([255, 0, 0, 255]) < first([0, 0, 255, 255]) && warnings.is_empty());
        assert!(pixels.iter().filter(|&&pixel| pixel == ink).count() > 200);
        let mut changed = (0..).zip(&pixels).filter(|(_, pixel)| **pixel != background);
        assert!(changed.all(|(index, _)| index % 1200 > 1000 && index / 1200 < 150));
        // A white plate keeps black ink legible on a dark slide.
        assert!(background[3] > 0 || pixels.iter().any(|pixel| pixel[..3] == [255; 3] && pixel[3] > 200));
    }
}

#[test]
fn annotations_grow_with_the_picture_and_give_way_in_a_tiny_one() {
    for key in ["legend", "axes_marker"] {
        let prepared = prepare(&format!("{key} = true"), false);
        let area = |edge: u32| {
            let pixels = finished(&prepared, [edge; 2], [0, 0, 0, 255]).0;
            pixels
                .iter()
                .map(|pixel| (f64::from(*pixel[..3].iter().max().unwrap()) / 255.0).powf(2.2))
                .sum::<f64>()
        };
        assert!((3.5..4.8).contains(&(area(2160) / area(1080))), "{key}");
        let (pixels, warnings) = finished(&prepared, [30, 30], [9; 4]);
        assert!(
            pixels == [[9; 4]; 900] && warnings.len() == 1 && warnings[0].contains("no room"),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_colour_bar_starts_at_its_foot_and_has_round_ticks() {
    let prepared = prepare(
        "legend = true\n[[rule]]\ncolor = { by = 'voxels', map = ['red', 'blue'], range = [0, 1000] }",
        false,
    );
    let pixels = finished(&prepared, [400, 400], [255; 4]).0;
    let row = |color| (pixels.iter().position(|&pixel| pixel == color).unwrap() / 400) as f32;
    let texts = texts(&prepared);
    assert_eq!(
        texts.iter().map(|text| &text.0).collect::<Vec<_>>(),
        ["voxels", "0", "200", "400", "600", "800", "1000"]
    );
    assert!(
        (texts[1].1.y + 6.0 - row([255, 0, 0, 255])).abs() <= 2.0
            && (texts[6].1.y + 6.0 - row([0, 0, 255, 255])).abs() <= 2.0
    );
}

#[test]
fn a_patient_s_slices_have_the_letters_that_radiologists_expect() {
    // Left, right, top and bottom. A flip corrects the header, so it moves the voxels and not the letters.
    for (axis, orientation, expected) in [
        ("z", "", "RLAP"),
        ("y", "", "RLSI"),
        ("x", "", "APSI"),
        ("z", "flip = 'x'", "RLAP"),
        ("y", "flip = ['y', 'z']", "RLSI"),
        ("y", "up = '-z'", "LRIS"),
        // The Allen atlas's x runs posterior and its y inferior, though its header says left and posterior.
        ("x", "up = '-y'\nfront = '-x'", "RLSI"),
        ("y", "up = '-y'\nfront = '-x'", "RLAP"),
        ("z", "up = '-y'\nfront = '-x'\nflip = 'z'", "APSI"),
        ("x", "up = '-y'\nfront = '-x'\nflip = 'z'", "RLSI"),
        ("z", "roll = 90", "APLR"),
        ("z", "roll = 90\nflip = 'y'", "APLR"),
        ("z", "roll = 30", "RALPALPR"),
    ] {
        let text =
            format!("axes_marker = true\n[orientation]\n{orientation}\n[slice]\naxis = '{axis}'\nindex = 3");
        let texts = texts(&prepare(&text, true));
        assert_eq!(texts.iter().map(|text| text.0.as_str()).collect::<String>(), expected, "{text}");
        assert!(texts[0].1.x < 20.0 && texts[1].1.x > 370.0 && texts[2].1.y < 20.0 && texts[3].1.y > 370.0);
    }
}

#[test]
fn a_scene_says_whether_a_volume_is_a_patient() {
    for (patient, expected) in [(true, "AILPRS"), (false, "xyz")] {
        let texts =
            texts(&prepare(&format!("axes_marker = true\norientation.patient = {patient}"), !patient));
        let mut letters: Vec<_> = texts.into_iter().map(|text| text.0).collect();
        letters.sort();
        assert_eq!(letters.concat(), expected);
    }
}

#[test]
fn the_marker_points_along_the_axes_as_the_picture_has_them() {
    for (flip, sign) in [("[]", 1.0), ("'x'", -1.0)] {
        let text = format!("axes_marker = true\norientation.flip = {flip}\n[slice]\naxis = 'z'\nindex = 0");
        let [(x_name, x), (y_name, y)] = &texts(&prepare(&text, false))[..] else {
            panic!("z is seen end on")
        };
        assert!(
            (x_name.as_str(), y_name.as_str()) == ("x", "y") && sign * (x.x - y.x) > 20.0 && y.y - x.y > 20.0
        );
    }
}
