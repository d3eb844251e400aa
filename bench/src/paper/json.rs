//! Results to and from JSON.

use serde_json::{Value, json};

use super::findings::{Chapter, Figure, Findings, Plot, Results, Spread};

const FORMAT: &str = "mixgraph-bench paper";
/// Fields may be added within a version, and none changes or goes.
const VERSION: u64 = 1;

/// Whether `json` is a report of a later version.
pub fn is_newer(json: &Value) -> bool {
    json["format"] == FORMAT && json["version"].as_u64().is_some_and(|version| version > VERSION)
}

pub trait Json: Sized {
    fn to_json(&self) -> Value;
    /// `None` if `json` has another form.
    fn from_json(json: &Value) -> Option<Self>;
}

fn field<T: Json>(json: &Value, name: &str) -> Option<T> {
    T::from_json(json.get(name)?)
}

impl Json for String {
    fn to_json(&self) -> Value {
        json!(self)
    }

    fn from_json(json: &Value) -> Option<Self> {
        json.as_str().map(Self::from)
    }
}

impl Json for f64 {
    fn to_json(&self) -> Value {
        json!(self)
    }

    fn from_json(json: &Value) -> Option<Self> {
        json.as_f64()
    }
}

impl<T: Json> Json for Option<T> {
    fn to_json(&self) -> Value {
        self.as_ref().map_or(Value::Null, T::to_json)
    }

    fn from_json(json: &Value) -> Option<Self> {
        if json.is_null() { Some(None) } else { T::from_json(json).map(Some) }
    }
}

impl<T: Json> Json for Vec<T> {
    fn to_json(&self) -> Value {
        self.iter().map(T::to_json).collect()
    }

    fn from_json(json: &Value) -> Option<Self> {
        json.as_array()?.iter().map(T::from_json).collect()
    }
}

impl<T: Json> Json for (String, T) {
    fn to_json(&self) -> Value {
        json!({ "name": self.0, "value": self.1.to_json() })
    }

    fn from_json(json: &Value) -> Option<Self> {
        Some((field(json, "name")?, field(json, "value")?))
    }
}

impl Json for Spread {
    fn to_json(&self) -> Value {
        json!({ "quartiles": self.quartiles, "runs": self.runs })
    }

    fn from_json(json: &Value) -> Option<Self> {
        let quartiles = field::<Vec<f64>>(json, "quartiles")?.try_into().ok()?;
        Some(Self { quartiles, runs: json["runs"].as_u64()? })
    }
}

impl Json for Figure {
    fn to_json(&self) -> Value {
        json!({
            "name": self.name,
            "unit": self.unit,
            "value": self.value,
            "spread": self.spread.to_json(),
            "paper": self.paper,
            "compares_across_hardware": self.portable,
        })
    }

    fn from_json(json: &Value) -> Option<Self> {
        Some(Self {
            name: field(json, "name")?,
            unit: field(json, "unit")?,
            value: field(json, "value")?,
            spread: field(json, "spread")?,
            paper: field(json, "paper")?,
            portable: json["compares_across_hardware"].as_bool()?,
        })
    }
}

impl Json for Plot {
    fn to_json(&self) -> Value {
        json!({ "title": self.title, "bars": self.bars, "labels": self.labels, "series": self.series.to_json() })
    }

    fn from_json(json: &Value) -> Option<Self> {
        Some(Self {
            title: field(json, "title")?,
            bars: json["bars"].as_bool()?,
            labels: field(json, "labels")?,
            series: field(json, "series")?,
        })
    }
}

impl Json for Findings {
    fn to_json(&self) -> Value {
        json!({
            "figures": self.figures.to_json(),
            "notes": self.notes,
            "plots": self.plots.to_json(),
            "pictures": self.pictures.to_json(),
        })
    }

    fn from_json(json: &Value) -> Option<Self> {
        Some(Self {
            figures: field(json, "figures")?,
            notes: field(json, "notes")?,
            plots: field(json, "plots")?,
            pictures: json.get("pictures").map_or(Some(Vec::new()), Json::from_json)?,
        })
    }
}

/// Pictures stay out of a report's JSON.
impl Json for Chapter {
    fn to_json(&self) -> Value {
        let mut json = self.findings.to_json();
        (json["section"], json["volume"]) = (json!(self.section), json!(self.volume));
        json.as_object_mut().and_then(|fields| fields.remove("pictures"));
        json
    }

    fn from_json(json: &Value) -> Option<Self> {
        let findings = Findings::from_json(json)?;
        Some(Self { section: field(json, "section")?, volume: field(json, "volume")?, findings })
    }
}

impl Json for Results {
    fn to_json(&self) -> Value {
        json!({
            "format": FORMAT,
            "version": VERSION,
            "hardware": self.hardware.to_json(),
            "settings": self.settings.to_json(),
            "notes": self.notes,
            "results": self.chapters.to_json(),
        })
    }

    fn from_json(json: &Value) -> Option<Self> {
        (json["format"] == FORMAT && json["version"] == VERSION).then_some(())?;
        Some(Self {
            hardware: field(json, "hardware")?,
            settings: field(json, "settings")?,
            notes: field(json, "notes")?,
            chapters: field(json, "results")?,
        })
    }
}
