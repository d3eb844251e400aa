//! The lists of rules, tables and groups.

use imgui::Ui;
use mixgraph_scene::Rule;

use super::{
    commands::Command,
    file_dialog::Purpose,
    rule_editor::{self, regions},
    widgets::{button, checkbox, grouped, heading, plain, short},
};
use crate::state::document::Document;

#[derive(Default)]
pub struct Rules {
    /// The revision and the rule, and how many segments that matches.
    matched: Option<((u64, usize), usize)>,
}

fn summary(document: &Document, rule: &Rule) -> String {
    let ids = rule.ids.iter().map(|ranges| match &ranges[..] {
        [only] if only.start() == only.end() => format!("id {}", only.start()),
        ranges => format!(
            "{} ids",
            short(ranges.iter().map(|range| (range.end().0 - range.start().0 + 1) as f64).sum())
        ),
    });
    let properties = rule.conditions.iter().map(|(property, _)| property.replace('_', " "));
    let parts: Vec<String> =
        ids.chain(rule.names.iter().cloned()).chain(regions(document, rule)).chain(properties).collect();
    let title = match (rule.title.as_str(), &rule.color) {
        ("", Some(_)) => "Colour",
        ("", None) => "Rule",
        (title, _) => title,
    };
    if parts.is_empty() { title.into() } else { format!("{title}: {}", parts.join(", ")) }
}

impl Rules {
    pub fn run(&mut self, ui: &Ui, document: &mut Document, commands: &mut Vec<Command>) {
        heading(ui, "Rules");
        list(ui, document);
        if button(ui, "Add rule", "Rules apply from top to bottom; later ones override earlier ones") {
            document.edit("new rule", |scene| scene.rules.push(Rule::default()));
            document.active_rule = document.scene().rules.len().checked_sub(1);
        }
        if let Some(index) = document.active_rule {
            let mut rule = document.scene().rules[index].clone();
            let key = (document.revision(), index);
            let count = self
                .matched
                .filter(|matched| matched.0 == key)
                .map_or_else(|| document.matched_by(&rule).len(), |matched| matched.1);
            self.matched = Some((key, count));
            ui.same_line();
            if button(
                ui,
                &format!("Select its {} segments###select", grouped(count as u64)),
                "Those that its conditions match",
            ) {
                document.select(document.matched_by(&rule));
            }
            let _id = ui.push_id_usize(index);
            rule_editor::run(ui, document, &mut rule);
            if rule != document.scene().rules[index] {
                document.edit("rule", |scene| scene.rules[index] = rule);
            }
        }

        heading(ui, "Tables");
        for (index, table) in document.scene().tables.clone().iter().enumerate() {
            let _id = ui.push_id(format!("table {index}"));
            if button(ui, "×", "Remove this table") {
                document.edit("table", |scene| drop(scene.tables.remove(index)));
            }
            ui.same_line();
            ui.text(table.path.file_name().unwrap_or_default().to_string_lossy());
        }
        Command::Ask(Purpose::AddTable).button(ui, None, false, Some(document), commands);

        heading(ui, "Groups");
        if document.has_groups() {
            if button(ui, "×##groups", "Unmerge everything") {
                document.edit("removal of the groups", |scene| scene.merging = Default::default());
            }
            let merging = &document.scene().merging;
            let table = merging
                .table
                .iter()
                .map(|table| table.path.file_name().unwrap_or_default().to_string_lossy().into_owned());
            let changes = Some(merging.changes.len())
                .filter(|&count| count > 0)
                .map(|count| format!("{count} change{}", if count > 1 { "s" } else { "" }));
            ui.same_line();
            ui.text(table.chain(changes).collect::<Vec<_>>().join(" and "));
        }
        Command::Ask(Purpose::LoadGroups).button(ui, None, false, Some(document), commands);
        ui.same_line();
        Command::Ask(Purpose::SaveGroups).button(ui, None, false, Some(document), commands);
    }
}

fn list(ui: &Ui, document: &mut Document) {
    let count = document.scene().rules.len();
    let rows = imgui::ListClipper::new(count as i32).items_height(ui.frame_height_with_spacing());
    let (mut raised, mut removed) = (None, None);
    for index in rows.begin(ui).iter().map(|row| row as usize) {
        let _id = ui.push_id(format!("rule {index}"));
        let (rule, is_active) = (&document.scene().rules[index], document.active_rule == Some(index));
        let (mut enabled, label) = (rule.enabled, plain(&summary(document, rule)));
        if checkbox(ui, "##enabled", &mut enabled, "Whether the rule takes effect") {
            document.edit("rule", |scene| scene.rules[index].enabled = enabled);
        }
        ui.same_line();
        let size = [(ui.content_region_avail()[0] - 62.0).max(1.0), 0.0];
        if ui.selectable_config(label + "###row").selected(is_active).size(size).build() {
            document.active_rule = (!is_active).then_some(index);
        }
        ui.same_line();
        let disabled = ui.begin_disabled(index == 0);
        raised = button(ui, "↑", "Apply it earlier").then_some(index).or(raised);
        drop(disabled);
        ui.same_line_with_spacing(0.0, 3.0);
        removed = button(ui, "×", "Remove the rule").then_some(index).or(removed);
    }
    if let Some(index) = raised {
        document.edit("rule order", |scene| scene.rules.swap(index - 1, index));
        document.active_rule = Some(index - 1);
    } else if let Some(index) = removed {
        document.edit("removal of a rule", |scene| drop(scene.rules.remove(index)));
        document.active_rule = None;
    }
}
