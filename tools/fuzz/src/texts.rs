//! Reads tables, lists of boxes and scenes.

use std::{collections::HashSet, path::Path, sync::LazyLock};

use mixgraph_formats::table::{Table, TableOptions, Values, read_boxes, read_merge, write_merge};
use mixgraph_graph::{BuildOptions, MixtureGraph};
use mixgraph_scene::Scene;
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};

static GRAPH: LazyLock<MixtureGraph> = LazyLock::new(|| {
    let labels: Vec<u8> = (0..1000).map(|voxel| (voxel / 45) as u8).collect();
    let mut volume = MemoryVolume::new(Geometry::new([10; 3]), SampleType::U8, &labels);
    MixtureGraph::build(&mut volume, &BuildOptions::default(), &Progress::default()).unwrap()
});

pub fn table(path: &Path) {
    groups(path);
    let Ok(table) = Table::read(path, &TableOptions::default()) else { return };
    for (place, branch) in table.branches.iter().flatten().flatten().enumerate() {
        assert!(branch.parent.is_none_or(|parent| (parent as usize) < place));
    }
    assert_eq!(table.rows.iter().map(|row| row.id).collect::<HashSet<_>>().len(), table.rows.len());
    assert!(table.rows.iter().filter_map(|row| row.alpha).all(|alpha| (0.0..=1.0).contains(&alpha)));
    for column in &table.columns {
        if let Values::Numbers(numbers) = &column.values {
            assert!(numbers.len() == table.rows.len() && !numbers.iter().any(|number| number.is_infinite()));
        }
    }
}

fn groups(path: &Path) {
    let Ok((merge, _)) = read_merge(path, &TableOptions::default()) else { return };
    let (copy, mut text) = (path.with_file_name("saved.csv"), Vec::new());
    write_merge(&merge, &mut text).unwrap();
    std::fs::write(&copy, text).unwrap();
    let (again, _) = read_merge(&copy, &TableOptions::default()).expect("what was saved must load");
    assert_eq!(again.pairs(), merge.pairs());
}

pub fn boxes(path: &Path) {
    let Ok((boxes, _)) = read_boxes(path) else { return };
    assert!(
        !boxes.is_empty() && boxes.iter().flat_map(|listed| &listed.ranges).all(|range| !range.is_empty())
    );
}

pub fn scene(path: &Path) {
    let Ok(scene) = Scene::load(path) else { return };
    if let Ok(prepared) = scene.prepare(&GRAPH) {
        assert_eq!(prepared.colors.len(), GRAPH.segments().len());
    }
    let copy = path.with_file_name("saved.toml");
    if scene.save(&copy).is_ok() {
        let again = Scene::load(&copy).expect("what was saved must load");
        assert_eq!((again.camera, again.rules), (scene.camera, scene.rules));
        assert_eq!((again.image_look, again.merging.changes), (scene.image_look, scene.merging.changes));
        assert_eq!((again.orientation, again.animation), (scene.orientation, scene.animation));
    }
}
