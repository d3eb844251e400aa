//! A timeline of CPU spans and device passes, in the JSON that Perfetto reads.

use std::time::Instant;

use mixgraph_vulkan::PassTime;
use serde_json::{Value, json};

const CPU: u32 = 1;
const DEVICE: u32 = 2;

/// Times are milliseconds since it was made.
pub struct Trace {
    start: Instant,
    events: Vec<Value>,
    /// Where the last CPU span and the last device pass ended.
    ends: [f64; 2],
}

impl Trace {
    pub fn new() -> Self {
        Self { start: Instant::now(), events: Vec::new(), ends: [0.0; 2] }
    }

    /// Runs `work` as a span on the CPU's track.
    pub fn span<T>(&mut self, name: &str, work: impl FnOnce() -> T) -> T {
        let now = || self.start.elapsed().as_secs_f64() * 1e3;
        let (start, result, end) = (now(), work(), now());
        self.add(CPU, name, start, end - start);
        self.ends[0] = end;
        result
    }

    /// Adds the passes that the last span waited for. The device's clock has no common zero with the host's, so
    /// their submissions are laid end to end, and finish with that span.
    pub fn passes<'a>(&mut self, passes: impl IntoIterator<Item = &'a PassTime>) {
        let (mut placed, mut submitted, mut end) = (Vec::new(), 0.0, 0.0);
        for pass in passes {
            if pass.start_ms == 0.0 {
                submitted = end;
            }
            let start = f64::max(submitted + pass.start_ms, end);
            end = start + pass.ms;
            placed.push((pass, start));
        }
        let zero = f64::max(self.ends[0] - end, self.ends[1]);
        placed.into_iter().for_each(|(pass, start)| self.add(DEVICE, &pass.name, zero + start, pass.ms));
        self.ends[1] = zero + end;
    }

    /// Rounding both ends to nanoseconds keeps neighbours from overlapping, which Perfetto would refuse.
    fn add(&mut self, track: u32, name: &str, start_ms: f64, ms: f64) {
        let [start, end] = [start_ms, start_ms + ms].map(|ms| (ms * 1e6).round());
        let (ts, dur) = (start / 1e3, (end - start - 1.0).max(0.0) / 1e3);
        self.events.push(json!({ "name": name, "ph": "X", "pid": 1, "tid": track, "ts": ts, "dur": dur }));
    }

    pub fn into_json(self, device_name: &str) -> Value {
        let label = |kind, track, name| json!({ "name": kind, "ph": "M", "pid": 1, "tid": track, "args": { "name": name } });
        let labels = [
            label("process_name", CPU, "mixgraph"),
            label("thread_name", CPU, "CPU"),
            label("thread_name", DEVICE, device_name),
        ];
        json!({ "traceEvents": labels.into_iter().chain(self.events).collect::<Value>() })
    }
}
