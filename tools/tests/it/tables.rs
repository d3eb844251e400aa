use mixgraph_formats::table::{Table, TableOptions};
use serde_json::Value;

use crate::{Folder, data_folder};

#[test]
fn both_flags_name_a_table_on_every_command() {
    let folder = Folder::new();
    folder.write("bad.csv", "id,r,g,b\n7,1,2,300\n");
    folder.write("names.csv", "id,name\n7,seven\n");
    for flag in ["--table", "--colors"] {
        for command in ["segments", "query", "render -o out.png", "view"] {
            folder.refuses(1, &format!("{command} labels.npy {flag} bad.csv"), &["bad.csv: line 2"]);
        }
    }
    // Later tables override earlier ones, whichever flag names them.
    folder.write("later.csv", "id,name\n7,later\n");
    for flags in ["--colors names.csv --table later.csv", "--table names.csv --colors later.csv"] {
        assert_eq!(folder.rows(&format!("segments labels.npy {flags}"))[1]["name"], "later");
    }
}

#[test]
fn tables_from_the_field_give_their_known_answers() {
    let Some(field) = data_folder("field") else { return };
    let folder = Folder::new();
    folder.write("three.npy", std::fs::read(field.join("tables/labels.npy")).unwrap());
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(field.join("tables.json")).unwrap()).unwrap();
    assert!(cases.len() >= 11);
    for case in cases {
        let path = field.join(case["path"].as_str().unwrap());
        let name = path.file_name().unwrap().to_str().unwrap();
        folder.write(name, std::fs::read(&path).unwrap());
        let printed = folder.json(&format!("segments three.npy --table {name} --json"));
        let table = Table::read(&path, &TableOptions::default()).unwrap();
        for (title, right) in case["right"].as_object().unwrap() {
            for (id, right) in (1..).zip(right.as_array().unwrap()) {
                let found = if title == "color" {
                    // No command prints colours.
                    let [r, g, b] = table.rows.iter().find(|row| row.id.0 == id).unwrap().color.unwrap();
                    format!("#{r:02x}{g:02x}{b:02x}").into()
                } else {
                    let mut segments = printed["segments"].as_array().unwrap().iter();
                    let segment = segments.find(|segment| segment["id"] == id.to_string().as_str()).unwrap();
                    segment.get(title).unwrap_or_else(|| panic!("{name} has no column {title}")).clone()
                };
                let is_same = found == *right || right.is_number() && found.as_f64() == right.as_f64();
                assert!(is_same, "{name}: {title} of id {id} is {found}, not {right}");
            }
        }
    }
}

#[test]
fn freesurfer_s_own_table_is_read_whole() {
    let Some(field) = data_folder("field") else { return };
    let path = field.join("public/FreeSurferColorLUT.txt");
    let table = Table::read(&path, &TableOptions::default()).unwrap();
    let found = table.rows.iter().map(|row| {
        let [r, g, b] = row.color.unwrap();
        format!("{} {} {r} {g} {b}", row.id, row.name)
    });
    let text = std::fs::read_to_string(&path).unwrap();
    let rows = text.lines().filter(|line| line.trim_start().starts_with(|c: char| c.is_ascii_digit()));
    let written = rows.map(|line| line.split_whitespace().take(5).collect::<Vec<_>>().join(" "));
    assert_eq!(found.collect::<Vec<_>>(), written.collect::<Vec<_>>());
    assert!(table.rows.len() > 1700 && table.rows.iter().all(|row| row.alpha.is_none()));
    assert_eq!(table.warnings, [""; 0]);
}
