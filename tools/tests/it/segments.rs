use crate::{Folder, IDS, SIZE, id_at, voxels};

#[test]
fn measures_are_physical() {
    let folder = Folder::new();
    assert!(
        folder.run("segments labels.npy").starts_with("id,voxels,volume,centroid_x,centroid_y,centroid_z,")
    );
    let rows = folder.rows("segments labels.npy --spacing 1,2,3");
    assert_eq!(rows.len(), IDS.len());
    for (row, id) in rows.iter().zip(IDS) {
        let own: Vec<_> =
            voxels(SIZE.map(|edge| 0..edge)).into_iter().filter(|&voxel| id_at(voxel) == id).collect();
        assert_eq!([&row["id"], &row["volume"]], [&id.to_string(), &(6 * own.len()).to_string()]);
        let centroid = own.iter().map(|voxel| 3.0 * voxel[2] as f64).sum::<f64>() / own.len() as f64;
        assert!((row["centroid_z"].parse::<f64>().unwrap() - centroid).abs() < 1e-9);
    }
}

#[test]
fn names_and_columns_are_joined_and_stay_text() {
    let folder = Folder::new();
    folder.write(
        "names.csv",
        "id;name;volume;=note\n7;=SUM(A1);1,5;\"a, \"\"b\"\"\"\n9007199254740994;Körper;;\n",
    );
    let output = folder.run("segments labels.npy --table names.csv");
    let lines: Vec<&str> = output.lines().collect();
    assert!(lines[0].ends_with(",name,table.volume,'=note"), "{output}");
    assert!(
        lines[2].ends_with(",'=SUM(A1),1.5,\"a, \"\"b\"\"\"")
            && lines[3].ends_with(",,,")
            && lines[4].ends_with(",Körper,,"),
        "{output}"
    );

    folder.write("scene.toml", "[[table]]\nfile = 'names.csv'");
    let segments = &folder.json("segments labels.npy --scene scene.toml --json")["segments"];
    assert_eq!([&segments[1]["name"], &segments[4]["id"]], ["=SUM(A1)", "18446744073709551615"]);
    assert!(segments[3]["table.volume"].is_null());

    // The output is itself a table.
    folder.write("again.csv", output);
    assert_eq!(
        folder.json("query labels.npy --table again.csv --json")["regions"][0]["segments"][1]["name"],
        "=SUM(A1)"
    );
}

#[test]
fn a_bad_table_names_its_file_and_line() {
    let folder = Folder::new();
    folder.write("colors.csv", "id,r,g,b\n7,1,2,3\n8,1,2,300\n");
    folder.refuses(1, "segments labels.npy --table colors.csv", &["colors.csv: line 3", "300"]);
    folder.refuses(1, "query labels.npy --table absent.csv", &["absent.csv"]);
}

#[test]
fn published_tables_load_as_they_are() {
    let Some(real) = crate::real_data() else { return };
    let folder = Folder::new();
    for (table, title, expected) in [
        ("allen-ccf-25um/allen2017_colours.csv", "name", "Principal sensory nucleus of the trigeminal"),
        ("waxholm-rat-v4/labels.txt", "name", "inferior cerebellar peduncle"),
        ("openia-fibres/5_ROI_Segmented-FCPRev7.csv", "StraightLength [µm]", "202.932"),
    ] {
        folder.write("table", std::fs::read(real.join(table)).unwrap());
        assert_eq!(folder.rows("segments labels.npy --table table")[1][title], expected);
    }
}
