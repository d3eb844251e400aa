//! Results as one HTML page that loads nothing else.

use std::fmt::{self, Write};

use super::{
    Section,
    findings::{Figure, Findings, Results},
    svg::{self, Text},
    table::{COLUMNS, cells},
};

const TITLE: &str = "The Mixture Graph paper's results beside ours";
/// Even a slip in escaping could then run no script and fetch nothing.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub fn page(results: &Results) -> Result<String, fmt::Error> {
    let mut page = String::from("<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n");
    writeln!(page, r#"<meta http-equiv="Content-Security-Policy" content="{POLICY}">"#)?;
    writeln!(page, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
    writeln!(page, "<title>{TITLE}</title>\n<style>\n{}</style>", include_str!("report.css"))?;
    writeln!(page, "<h1>{TITLE}</h1>\n<table>")?;
    for (name, value) in results.hardware.iter().chain(&results.settings) {
        writeln!(page, "<tr><th>{}</th><td>{}</td></tr>", Text(name), Text(value))?;
    }
    page += "</table>\n<ul>\n";
    results.notes.iter().try_for_each(|note| writeln!(page, "<li>{}</li>", Text(note)))?;
    page += "<li>Shaded rows are times. Dashed lines and grey bars are the paper's.</li>\n</ul>\n<nav>\n";

    let chapters =
        |section: Section| results.chapters.iter().filter(move |chapter| chapter.section == section.title());
    let sections = || Section::ALL.into_iter().filter(|&section| chapters(section).next().is_some());
    sections()
        .try_for_each(|section| writeln!(page, r##"<a href="#{section:?}">{}</a>"##, section.title()))?;
    page += "</nav>\n";
    for section in sections() {
        writeln!(page, "<h2 id=\"{section:?}\">{}</h2>\n<p>{}</p>", section.title(), Text(section.method()))?;
        for chapter in chapters(section) {
            writeln!(page, "<h3>{}</h3>", Text(&chapter.volume))?;
            findings(&mut page, &chapter.findings)?;
        }
    }
    Ok(page + "</html>\n")
}

fn findings(page: &mut String, findings: &Findings) -> fmt::Result {
    findings.notes.iter().try_for_each(|note| writeln!(page, "<p>{}</p>", Text(note)))?;
    findings.plots.iter().try_for_each(|plot| svg::draw(page, plot))?;
    for (caption, png) in &findings.pictures {
        let (caption, png) = (Text(caption), Text(png));
        write!(page, r#"<figure><img alt="{caption}" src="data:image/png;base64,{png}">"#)?;
        write!(page, "<figcaption>{caption}</figcaption></figure>")?;
    }
    let (passes, others): (Vec<_>, Vec<_>) =
        findings.figures.iter().partition(|figure| figure.name.starts_with(super::palettes::PASS_PREFIX));
    table(page, &others)?;
    if !passes.is_empty() {
        *page += "<details><summary>The time of each level</summary>\n";
        table(page, &passes)?;
        *page += "</details>\n";
    }
    Ok(())
}

fn table(page: &mut String, figures: &[&Figure]) -> fmt::Result {
    if figures.is_empty() {
        return Ok(());
    }
    writeln!(page, "<table class=\"figures\">\n<tr><th>{}</th></tr>", COLUMNS.join("</th><th>"))?;
    for figure in figures {
        *page += if figure.portable { "<tr>" } else { "<tr class=\"time\">" };
        cells(figure).iter().try_for_each(|cell| write!(page, "<td>{}</td>", Text(cell)))?;
        *page += "</tr>\n";
    }
    writeln!(page, "</table>")
}
