//! Sums over the few sources that a piece of work meets.

/// One value per source met so far. Draining it costs as much as it holds, however many sources there are.
pub(crate) struct Tally<T> {
    /// For each source, one more than its place in `entries`, or 0.
    places: Vec<u32>,
    entries: Vec<(u32, T)>,
}

impl<T: Default> Tally<T> {
    pub fn new(sources: usize) -> Self {
        Self { places: vec![0; sources], entries: Vec::new() }
    }

    /// The value of `source`, which starts as the default.
    #[inline]
    pub fn entry(&mut self, source: u32) -> &mut T {
        let place = &mut self.places[source as usize];
        if *place == 0 {
            self.entries.push((source, T::default()));
            *place = self.entries.len() as u32;
        }
        &mut self.entries[*place as usize - 1].1
    }

    /// Takes all values, in the order in which their sources were met.
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, T)> {
        self.entries.iter().for_each(|&(source, _)| self.places[source as usize] = 0);
        self.entries.drain(..)
    }
}
