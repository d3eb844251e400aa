//! Other programs' tables, from the files in `tests/tables`, which are laid out as those programs write them.

use std::{fs, path::Path};

use mixgraph_formats::table::{Table, TableOptions, Values};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/tables");

fn text(name: &str) -> String {
    fs::read_to_string(Path::new(FOLDER).join(name)).unwrap().replace("\r\n", "\n")
}

fn read(name: &str, content: impl AsRef<[u8]>) -> Result<Table, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), content).unwrap();
    Table::read(&folder.path().join(name), &TableOptions::default()).map_err(|error| error.to_string())
}

#[track_caller]
fn without_warning(name: &str, content: impl AsRef<[u8]>) -> Table {
    let table = read(name, content).unwrap();
    assert_eq!(table.warnings, [""; 0]);
    table
}

fn fixture(name: &str) -> Table {
    without_warning(name, text(name))
}

fn names(table: &Table) -> Vec<(i128, &str)> {
    table.rows.iter().map(|row| (row.id.0, row.name.as_str())).collect()
}

fn colors(table: &Table) -> Vec<[u8; 3]> {
    table.rows.iter().map(|row| row.color.unwrap()).collect()
}

/// Each further column as `title: values`, with quotes around text.
fn columns(table: &Table) -> Vec<String> {
    let columns = table.columns.iter().map(|column| match &column.values {
        Values::Numbers(numbers) => format!("{}: {numbers:?}", column.title),
        Values::Texts(texts) => format!("{}: {texts:?}", column.title),
    });
    columns.collect()
}

#[track_caller]
fn assert_says(message: &str, line: usize, cause: &str) {
    assert!(message.starts_with(&format!("line {line}:")) && message.contains(cause), "{message}");
}

#[test]
fn fsleyes_colours_run_to_one_and_the_rest_of_the_line_is_the_name() {
    let table = fixture("fsleyes.lut");
    assert_eq!(names(&table), [(4, "Left lobe, upper"), (9, "4 of 7 # east"), (12, "")]);
    assert_eq!(colors(&table), [[51, 102, 255], [255, 0, 153], [0, 204, 0]]);

    let numbered = without_warning("a.lut", "1 1 0 0 1\n255 0 1 1 255\n");
    assert_eq!(names(&numbered), [(1, "1"), (255, "255")]);
    assert_eq!(colors(&numbered), [[255, 0, 0], [0, 255, 255]]);

    let renamed = read("a.txt", text("fsleyes.lut")).unwrap();
    assert!(renamed.rows == table.rows && renamed.warnings[0].contains("0 to 1"));
}

#[test]
fn other_tables_called_lut_keep_their_meaning() {
    let with_alpha = read("a.lut", "1 0.2 0.4 1 0.5 one\n2 0 0 0 1 two\n").unwrap();
    assert_eq!((names(&with_alpha)[0], with_alpha.rows[0].alpha), ((1, "one"), Some(0.5)));
    assert_eq!(colors(&without_warning("a.lut", "1 1 0 0 one\n2 0 200 0 two\n")), [[1, 0, 0], [0, 200, 0]]);
}

#[test]
fn brainglobe_s_three_files_agree() {
    for name in ["structures.csv", "structures.json", "terminology.csv"] {
        let table = fixture(name);
        assert_eq!(names(&table), [(4, "Left lobe, upper"), (9, "Layer 6b")], "{name}");
        assert_eq!(colors(&table), [[51, 102, 255], [255, 0, 153]], "{name}");
    }
    assert_eq!(
        columns(&fixture("structures.json")),
        [r#"acronym: ["LL", "6b"]"#, r#"structure_id_path: ["[997, 4]", "[997, 4, 9]"]"#]
    );
}

#[test]
fn json_keeps_long_ids_and_takes_python_s_numbers() {
    let list =
        r#"[{"id": 18446744073709551615, "name": "\"NaN\\", "size": NaN}, {"size": 1.125, "id": "2"}]"#;
    let table = without_warning("list", list);
    assert_eq!(names(&table), [(u64::MAX.into(), "\"NaN\\"), (2, "")]);
    assert_eq!(columns(&table), ["size: [NaN, 1.125]"]);
    assert_eq!(names(&without_warning("a.csv", "[draft]\nid,name\n1,a\n")), [(1, "a")]);
}

#[test]
fn dream3d_s_count_and_lists_are_no_rows() {
    let whole = text("dream3d.csv");
    let of_nx = whole.replace("Feature_ID,NumNeighbors,Nei", "Feature_IDs,Element Count,Nei");
    for text in [&whole, &whole["2\n".len()..], &of_nx] {
        for delimiter in [",", ";", ":", "\t", " "] {
            let table = without_warning("a.csv", text.replace(',', delimiter));
            assert_eq!(names(&table), [(1, ""), (2, "")]);
            assert_eq!(
                columns(&table),
                ["NumNeighbors: [1.0, 3.0]", "Volumes: [12.5, 1.125]", "Centroids_0: [0.25, 7.0]"]
            );
        }
    }
    let cut = read("a.csv", whole.replace("2,3,1.125,7\n", "")).unwrap();
    assert_says(&cut.warnings[0], 1, "2 features are announced, but the table has 1");
}

#[test]
fn cellprofiler_s_columns_say_whose_they_are() {
    let table = fixture("cellprofiler.csv");
    assert_eq!(names(&table), [(1, ""), (2, "")]);
    let columns = columns(&table);
    assert_eq!(columns[1..3], [r#"Metadata_Well: ["B07", "B07"]"#, "Nuclei_AreaShape_Volume: [120.0, NaN]"]);
    assert_eq!(columns[4], "Cells_AreaShape_Volume: [900.5, 1100.0]");
    let of_database = "ImageNumber,Image_PathName,Nuclei_Number_Object_Number\n1,C:/scans,5\n";
    assert_eq!(names(&without_warning("a.csv", of_database)), [(5, "")]);
    let moved = without_warning("a.csv", "Cells,Cells,Image\nObjectNumber,Area,ImageNumber\n1,2,3\n");
    assert_eq!(moved.columns[0].title, "Cells_Area");
}

#[test]
fn objects_of_several_images_are_not_mixed_silently() {
    let first = "ImageNumber,ObjectNumber,Size\n1,1,10\n1,2,20\n";
    assert_says(
        &read("a.csv", format!("{first}2,1,10\n")).unwrap_err(),
        4,
        "`ImageNumber` changes from `1` to `2`",
    );
    assert_says(&read("a.csv", format!("{first}2,3,10\n")).unwrap().warnings[0], 4, "this volume's image");
}

#[test]
fn a_common_heading_for_ids_goes_before_a_program_s() {
    let table = read("a.csv", "label,feature_id\n5,1\n").unwrap();
    assert_eq!(names(&table), [(5, "")]);
    assert_says(&table.warnings[0], 1, "if `feature_id` holds them");
    assert_eq!(names(&without_warning("a.csv", "label,feature_id\ngrain,1\n")), [(1, "grain")]);
}

#[test]
fn freesurfer_s_statistics_go_by_segid() {
    let whole = text("aseg.stats");
    for text in [whole.clone(), whole.replace("# ColHeaders", "#"), whole.replace("# TableCol", "#")] {
        let table = without_warning("a.stats", text);
        assert_eq!(names(&table), [(14, "3rd-Ventricle"), (3001, "wm left bank")]);
        assert_eq!(
            columns(&table),
            ["NVoxels: [700.0, 1300.0]", "Volume_mm3: [712.5, 1335.5]", "normMean: [41.25, NaN]"]
        );
    }
    assert_says(
        &read("a", whole.replace("NRows 2", "NRows 3")).unwrap().warnings[0],
        12,
        "3 rows are announced",
    );
    assert!(read("a.stats", "1 4 10 10.0 Ventricle\n").unwrap_err().contains("ColHeaders"));
}

#[test]
fn nnunet_s_labels_go_either_way() {
    assert_eq!(names(&fixture("nnunet-1.json")), [(0, "background"), (1, "liver"), (10, "L5"), (2, "12")]);
    let table = without_warning("a", r#"{"labels": {"background": "0", "7": 1, "rib": [2], "ignore": 3}}"#);
    assert_eq!(names(&table), [(0, "background"), (1, "7"), (2, "rib"), (3, "ignore")]);
}

#[test]
fn nnunet_s_regions_name_the_ids_that_it_paints_them_with() {
    let whole = text("nnunet-2.json");
    for (text, expected, rule) in [
        (whole.clone(), ["organ", "core", "lesions"], "predictions"),
        (whole.replace("[1, 3, 2]", "[2, 1, 3]"), ["lesions", "organ", "core"], "predictions"),
        (whole.replace("[1, 3, 2]", "null"), ["organ", "core", "lesions"], "smallest"),
    ] {
        let table = read("dataset.json", text).unwrap();
        let [one, two, three] = expected;
        assert_eq!(names(&table), [(0, "background"), (1, one), (2, two), (3, three), (4, "ignore")]);
        assert_says(&table.warnings[0], 5, rule);
        let conflict =
            table.warnings.get(1).filter(|warning| warning.contains("`organ` in predictions but `core`"));
        assert_eq!(conflict.is_some(), one == "lesions");
    }
}

#[test]
fn an_fsl_index_is_the_id_only_in_an_atlas_of_labels() {
    for (kind, first) in [("Probabilistic", 1), ("Probabalistic", 1), ("Statistic", 1), (" label ", 0)] {
        let table = without_warning("a.xml", text("atlas.xml").replace("Probabilistic", kind));
        assert_eq!(names(&table), [(first, "Head & neck"), (first + 2, "Lobe médian")], "{kind}");
    }
    let polish: Vec<u8> =
        text("atlas.xml").replace("8859-1", "8859-2").replace("Head", "£").chars().map(|c| c as u8).collect();
    assert_eq!(names(&without_warning("a.xml", polish))[0], (1, "Ł & neck"));
    let of_spm = "<atlas><header><type>Label</type></header>\
                  <data><label><index>2001</index><name>Left</name><note>x</note></label></data></atlas>";
    assert_eq!(names(&without_warning("a.xml", of_spm)), [(2001, "Left")]);
}

#[test]
fn what_cannot_be_read_names_its_line_and_cause() {
    for (name, from, to, line, cause) in [
        ("aseg.stats", "Index SegId", "Index Vertices", 14, "no column is called SegId"),
        ("aseg.stats", "41.2500", "41.2500 7", 15, "7 cells stand under 6"),
        ("aseg.stats", "712.5", "", 15, "5 cells stand under 6"),
        ("atlas.xml", "Probabilistic", "Other", 5, "must be Label"),
        ("atlas.xml", "<type>Probabilistic</type>", "", 2, "must be Label"),
        ("atlas.xml", "index=\"2\"", "index=\"0\"", 11, "also on line 9"),
        ("atlas.xml", "index=\"2\"", "", 11, "no attribute `index`"),
        ("atlas.xml", "&amp;", "&nothing;", 9, "damaged"),
        ("atlas.xml", "</atlas>\n", "", 15, "truncated"),
        ("atlas.xml", "atlas", "SpimData", 2, "only an FSL `atlas`"),
        ("fsleyes.lut", "0.80000", "1.2", 4, "three numbers from 0 to 1"),
        ("nnunet-1.json", "\"labels\"", "\"classes\"", 1, "has `labels`"),
        ("nnunet-1.json", "\"10\"", "\"1\"", 4, "id 1 is also on line 4"),
        ("nnunet-2.json", "\"core\": 2", "\"core\": 2.5", 7, "not a whole number"),
        ("nnunet-2.json", "[1, 3, 2]", "[1, 3]", 10, "each of the 3 regions"),
        ("nnunet-2.json", "[1, 3, 2]", "[1, 3, 3]", 10, "a different id"),
        ("nnunet-2.json", "4\n", "4,\n", 9, "damaged"),
        ("structures.json", "[255,0,153]", "[256,0,153]", 3, "not a colour"),
        ("structures.json", "\"acronym\": \"6b\"", "\"id\": 8", 5, "`id` is given twice"),
        ("structures.json", "\"id\": 9,", "", 3, "the id is missing"),
    ] {
        assert_says(&read(name, text(name).replace(from, to)).expect_err(from), line, cause);
    }
}

#[test]
fn a_small_document_cannot_describe_a_huge_table() {
    let keys = |count: usize| (1..count).map(|key| format!(r#", "{key}": 1"#)).collect::<String>();
    let wide = format!(r#"[{{"id": 0{}}}"#, keys(1 << 14));
    let region = format!(r#"{{"labels": {{"{}": [{}1]}}}}"#, "a".repeat(1 << 15), "1,".repeat(1 << 10));
    for (text, cause) in [
        (format!("{wide}{}]", ",{}".repeat(1 << 10)), "2^24 cells"),
        (format!(r#"{wide}, {{"more": 1}}]"#), "16384 columns"),
        (format!("# ColHeaders SegId{}", " x".repeat(1 << 14)), "16384 columns"),
        (region, "the names may have at most 32 MiB"),
        (format!("<atlas>{}", "<a>".repeat(32)), "nested too deeply"),
        (format!("<atlas>{}</atlas>", " ".repeat(32 << 20)), "at most 32 MiB"),
        (format!("[{{{}}}]", " ".repeat(32 << 20)), "at most 32 MiB"),
    ] {
        let error = read("a", text).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

fn fixture_names() -> Vec<String> {
    let entries =
        fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = entries.collect();
    names.sort();
    names
}

#[test]
fn every_truncation_of_json_and_xml_is_refused() {
    for name in fixture_names().iter().filter(|name| name.ends_with(".json") || name.ends_with(".xml")) {
        let whole = text(name);
        for length in 0..whole.trim_end().len() {
            assert!(read(name, &whole[..length]).is_err(), "{name} cut to {length}");
        }
    }
}

#[test]
fn a_damaged_table_is_refused_or_keeps_its_promises() {
    const PIECES: [&str; 16] = [
        "",
        "\n",
        " ",
        "\"",
        "#",
        ",",
        ":",
        "<",
        "&",
        "[",
        "{",
        "\\",
        "é",
        "-1",
        "1e308",
        "18446744073709551615",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for name in fixture_names() {
        let mut refused = 0;
        for _ in 0..600 {
            let mut bytes = text(&name).into_bytes();
            for _ in 0..random.usize(1..4) {
                let start = random.usize(..=bytes.len());
                let end = bytes.len().min(start + [0, 1, 8, 80][random.usize(..4)]);
                bytes.splice(start..end, random.choice(PIECES).unwrap().bytes());
            }
            let Ok(table) = read(&name, &bytes) else {
                refused += 1;
                continue;
            };
            let ids: std::collections::HashSet<_> = table.rows.iter().map(|row| row.id).collect();
            let is_sound = |values: &Values| match values {
                Values::Numbers(numbers) => {
                    numbers.len() == ids.len() && !numbers.iter().any(|n| n.is_infinite())
                }
                Values::Texts(texts) => texts.len() == ids.len(),
            };
            assert!(
                ids.len() == table.rows.len() && table.columns.iter().all(|column| is_sound(&column.values)),
                "{}",
                String::from_utf8_lossy(&bytes)
            );
        }
        assert!(refused > 0, "no damage to {name} was noticed");
    }
}
