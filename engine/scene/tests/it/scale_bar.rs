use mixgraph_scene::{ScaleBar, draw_scale_bar};

#[test]
fn lengths_are_round_and_take_a_fitting_prefix() {
    for (pixel_length, unit, label, pixels) in [
        (1.0, "", "100", 100.0),
        (0.25, "um", "20 µm", 80.0),
        (40.0, "nanometers", "2 µm", 50.0),
        (0.005, "mm", "500 µm", 100.0),
        (1e-3, "nm", "0.1 nm", 100.0),
        (1e-10, "", "1e-8", 100.0),
        (0.07, "inch", "5 inch", 500.0 / 7.0),
    ] {
        let bar = ScaleBar::new(pixel_length, unit, 100.0).unwrap();
        assert!(bar.label == label && (bar.pixels - pixels).abs() < 1e-9, "{bar:?}");
    }
    assert_eq!(ScaleBar::new(f64::NAN, "", 100.0), None);
}

#[test]
fn the_bar_has_its_length_and_stands_out() {
    for (background, ink) in
        [([10, 10, 30, 255], [255; 4]), ([255; 4], [0, 0, 0, 255]), ([0; 4], [0, 0, 0, 255])]
    {
        let mut picture = background.repeat(600 * 400);
        assert_eq!(draw_scale_bar(&mut picture, [600, 400], 0.4, "µm").unwrap().label, "50 µm");
        let inked: Vec<usize> =
            picture.chunks(600 * 4).map(|row| row.chunks(4).filter(|&pixel| pixel == ink).count()).collect();
        assert_eq!(inked.iter().max(), Some(&125));
        let above_bar = 600 * 4 * (inked.iter().position(|&count| count == 125).unwrap() - 3);
        assert!(
            picture[..above_bar].chunks(4).filter(|&pixel| pixel != background).count() > 60,
            "the label is there"
        );
        assert_eq!(picture[..600 * 4 * 350], background.repeat(600 * 350));
    }
}

#[test]
fn a_tiny_picture_is_left_alone() {
    let mut picture = [7; 4 * 20 * 20];
    assert_eq!(draw_scale_bar(&mut picture, [20, 20], 1.0, "mm"), None);
    assert_eq!(picture, [7; 4 * 20 * 20]);
}

#[test]
fn only_a_busy_background_gets_a_rim() {
    let darkest = |mut picture: Vec<u8>| {
        draw_scale_bar(&mut picture, [600, 400], 0.4, "µm").unwrap();
        picture.into_iter().min().unwrap()
    };
    assert_eq!(darkest([80, 80, 80, 255].repeat(600 * 400)), 80);
    assert!(darkest([80, 80, 80, 255, 140, 140, 140, 255].repeat(300 * 400)) < 60);
}
