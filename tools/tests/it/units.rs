//! `--unit`, and `--spacing` with units.

use serde_json::json;

use crate::Folder;

#[test]
fn any_input_takes_a_unit() {
    let folder = Folder::new();
    folder.run("build labels.npy -o paged.mxg");
    folder.run("build labels.npy -o whole.mxg --form whole");
    for input in ["labels.npy", "paged.mxg", "whole.mxg"] {
        for (options, spacing, unit) in [
            ("--unit microns", [1.0; 3], "um"),
            ("--spacing 4,4,40nm", [4.0, 4.0, 40.0], "nm"),
            ("--spacing 4nm,4nm,0.04µm", [4.0, 4.0, 40.0], "nm"),
            ("--spacing 4e-1,~0.4,~2~mm", [0.4, 0.4, 2.0], "mm"),
            ("--spacing 4,4,40 --unit nm", [4.0, 4.0, 40.0], "nm"),
            ("--spacing 4,4,40nm --unit um", [0.004, 0.004, 0.04], "um"),
            ("--unit nm --roi 0:4,0:4,0:4", [1.0; 3], "nm"),
        ] {
            let info = folder.json(&format!("info {input} {options} --json"));
            assert_eq!(
                (&info["spacing"], &info["unit"]),
                (&json!(spacing), &json!(unit)),
                "{input} {options}"
            );
        }
        folder.run(&format!("build {input} --unit nm -o named.mxg"));
        assert_eq!(folder.json("info named.mxg --json")["unit"], "nm", "{input}");
    }
    assert_eq!(folder.json("query demo:fibres --unit mm --box 0:1,0:1,0:1 --json")["unit"], "mm");
    for (options, cause) in [
        ("--unit parsec", "a unit of length"),
        ("--spacing 4,4,40s", "a unit of length"),
        ("--spacing 4,4nm,40um", "one for each"),
        ("--spacing 4,4,nm", "three positive numbers"),
    ] {
        folder.refuses(2, &format!("info labels.npy {options}"), &[cause]);
    }
}

#[test]
fn people_read_fitting_units_and_programs_the_volume_s_own() {
    let folder = Folder::new();
    let header = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 1 1\nencoding: raw\nspace dimension: 3\n\
                  space directions: (1,0,0) (0,1,0) (0,0,1)\nspace origin: (2,0,0)\nspace units: \"um\" \"um\" \"um\"\n\n";
    folder.write("two.nrrd", [header.as_bytes(), &[1, 1]].concat());
    let origin =
        |options: &str| folder.json(&format!("info two.nrrd {options} --json"))["origin"][0].as_f64();
    assert_eq!([origin("--unit nm"), origin("--spacing 4,4,4nm")], [Some(2.0), Some(2000.0)]);
    let text = folder.run("info two.nrrd --spacing 4000,4000,9000nm");
    assert!(text.contains("4 × 4 × 9 µm") && text.contains("8 × 4 × 9 µm"), "{text}");
    assert_eq!(folder.rows("segments two.nrrd --spacing 4000,4000,9000nm")[0]["volume"], "288000000000");
}
