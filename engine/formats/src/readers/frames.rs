//! Files that keep a separate volume for each channel and time point.

use crate::{
    ReadOptions,
    array::{Access, Array, Axis, Encoding, Role, Roles, Store, lengths, walk},
    error::{Result, ensure},
};

/// The one of `numbers` that `--channel` or `--time` picks. A choice that is missing or out of range is refused
/// later, with the choices listed, so the first stands in for it. There must be at least one.
pub(super) fn picked(numbers: &[u64], choice: Option<u64>) -> u64 {
    *choice.and_then(|choice| numbers.get(usize::try_from(choice).ok()?)).unwrap_or(&numbers[0])
}

/// The volumes that `open` gives for a channel's and a time point's number, as one array of (t, c, z, y, x).
///
/// It takes its size and type from the volume that `options` pick. The others are opened only if they are read.
pub(super) fn join(
    channels: Vec<u64>,
    names: Vec<String>,
    times: Vec<u64>,
    options: &ReadOptions,
    open: impl Fn(u64, u64) -> Result<Array> + Send + 'static,
) -> Result<Array> {
    let numbers = [picked(&channels, options.channel), picked(&times, options.time)];
    let mut first = open(numbers[0], numbers[1])?;
    ensure!(first.axes.len() == 3, "its volumes have {} axes in place of 3", first.axes.len());
    let (shape, encoding) = (lengths(&first.axes), first.encoding);
    first.axes.push(Axis { names, ..Axis::new(channels.len() as u64, Role::Channel) });
    first.axes.push(Axis::new(times.len() as u64, Role::Time));
    let store = Frames { open, channels, times, shape, encoding, numbers, current: first.store };
    Ok(Array { store: Box::new(store), listed: vec![4, 3, 2, 1, 0], roles: Roles::Open, ..first })
}

struct Frames<F> {
    open: F,
    channels: Vec<u64>,
    times: Vec<u64>,
    shape: Vec<u64>,
    encoding: Encoding,
    /// The channel and time point of `current`.
    numbers: [u64; 2],
    current: Box<dyn Store>,
}

impl<F: Fn(u64, u64) -> Result<Array> + Send> Store for Frames<F> {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        let bytes = size[..3].iter().product::<usize>() * self.encoding.bytes();
        for (number, target) in (0..).zip(target.chunks_mut(bytes)) {
            let index = walk::nth_position(number, &start[3..], &walk::widen(&size[3..]));
            let numbers @ [channel, time] = [self.channels[index[0] as usize], self.times[index[1] as usize]];
            if numbers != self.numbers {
                let volume = (self.open)(channel, time)?;
                ensure!(
                    lengths(&volume.axes) == self.shape && volume.encoding == self.encoding,
                    "channel {channel} at time point {time} differs from the others in its size or type"
                );
                (self.current, self.numbers) = (volume.store, numbers);
            }
            self.current.read(&start[..3], &size[..3], target)?;
        }
        Ok(())
    }

    fn access(&self) -> Access {
        match self.current.access() {
            Access::Chunks(shape) => Access::Chunks([shape, vec![1, 1]].concat()),
            other => other,
        }
    }

    fn expect(&mut self, start: &[u64], size: &[u64]) -> Result<()> {
        self.current.expect(&start[..3], &size[..3])
    }

    fn is_sparse(&mut self, start: &[u64], size: &[u64]) -> Result<bool> {
        self.current.is_sparse(&start[..3], &size[..3])
    }

    fn warnings(&self) -> Vec<String> {
        self.current.warnings()
    }
}
