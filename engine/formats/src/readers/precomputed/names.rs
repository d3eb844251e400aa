//! What the files of chunks are called where a scale is not sharded.

use crate::{codecs::Codec, readers::layout::Layout};

/// CloudVolume adds these to the names of the chunks that it compresses.
pub(super) const SUFFIXES: [(&str, Codec); 6] = [
    ("", Codec::None),
    (".gz", Codec::Deflate),
    (".br", Codec::Brotli),
    (".zstd", Codec::Zstd),
    (".xz", Codec::Lzma),
    (".bz2", Codec::Bzip2),
];

/// How a scale is cut into chunks.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub size: [u64; 3],
    pub offset: [i64; 3],
    pub chunk: [u64; 3],
}

impl Grid {
    pub fn counts(self) -> [u64; 3] {
        [0, 1, 2].map(|which| self.size[which].div_ceil(self.chunk[which]))
    }

    /// Chunks are cut at the border.
    pub fn chunk_size(self, index: [u64; 3]) -> [u64; 3] {
        [0, 1, 2].map(|which| self.chunk[which].min(self.size[which] - index[which] * self.chunk[which]))
    }
}

/// Names such as `0-64_0-64_64-100`.
pub(super) struct Names {
    pub grid: Grid,
    separator: &'static str,
    /// What follows each number.
    decimals: &'static str,
}

impl Names {
    pub fn standard(grid: Grid) -> Self {
        Self { grid, separator: "_", decimals: "" }
    }

    /// The standard's, the folders of neuroglancer-scripts, and the numbers of a writer that was given floats.
    pub fn all(grid: Grid) -> [Self; 4] {
        [("_", ""), ("/", ""), ("_", ".0"), ("/", ".0")].map(|(separator, decimals)| Self {
            grid,
            separator,
            decimals,
        })
    }

    pub fn key(&self, index: [u64; 3]) -> String {
        let (Self { grid, decimals, .. }, size) = (self, self.grid.chunk_size(index));
        let range = |which: usize| {
            let start = i128::from(grid.offset[which]) + i128::from(index[which] * grid.chunk[which]);
            format!("{start}{decimals}-{}{decimals}", start + i128::from(size[which]))
        };
        [0, 1, 2].map(range).join(self.separator)
    }

    /// The chunk within which the box of `key` starts.
    fn index_of(&self, key: &str) -> Option<[u64; 3]> {
        let (mut ranges, mut index) = (key.split(self.separator), [0; 3]);
        for (which, place) in index.iter_mut().enumerate() {
            let range = ranges.next()?;
            let start: i64 = range[..1 + range.get(1..)?.find(['-', '.'])?].parse().ok()?;
            let inside = u64::try_from(start.checked_sub(self.grid.offset[which])?).ok();
            *place = inside.filter(|&inside| inside < self.grid.size[which])? / self.grid.chunk[which];
        }
        Some(index)
    }
}

impl Layout for Names {
    fn first_key(&self) -> String {
        self.key([0; 3])
    }

    fn has_key(&self, key: &str) -> bool {
        let suffix = self.index_of(key).and_then(|index| key.strip_prefix(&self.key(index)));
        SUFFIXES.iter().any(|(known, _)| suffix == Some(known))
    }
}
