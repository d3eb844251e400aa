//! A temporary copy of a region, for layouts that cannot be read in slabs of a reasonable size.

use std::io::{BufReader, Seek, SeekFrom, Write};

use super::{Access, Bytes, Store, StreamStore, byte_count, walk};
use crate::{
    codecs::zeroed,
    error::{Result, cannot_write_temporary},
};

const PIECE_BYTES: u64 = 32 << 20;

/// Copies the box of `size` at `start` in the order that suits `store`. The copy's first sample is `start`.
pub(super) fn spool(
    store: &mut dyn Store,
    start: &[u64],
    size: &[u64],
    sample_bytes: usize,
) -> Result<StreamStore> {
    let mut file = tempfile::tempfile().map_err(cannot_write_temporary)?;

    let mut piece: Vec<u64> = match store.access() {
        Access::Chunks(chunk) => chunk.iter().zip(size).map(|(&chunk, &size)| chunk.min(size)).collect(),
        _ => vec![1; size.len()],
    };
    for axis in 0..size.len() {
        let times = (PIECE_BYTES / byte_count(&piece, sample_bytes)?).max(1);
        piece[axis] = size[axis].min(piece[axis] * times);
        if piece[axis] < size[axis] {
            break;
        }
    }

    let mut room = zeroed(byte_count(&piece, sample_bytes)? as usize)?;
    for (piece_start, piece_size) in walk::tiles(start.to_vec(), size.to_vec(), piece) {
        let buffer = &mut room[..piece_size.iter().product::<usize>() * sample_bytes];
        store.read(&piece_start, &piece_size, buffer)?;
        let inside: Vec<u64> = piece_start.iter().zip(start).map(|(at, start)| at - start).collect();
        let (run, starts) = walk::runs(size, &inside, &piece_size);
        for (bytes, first) in buffer.chunks(run * sample_bytes).zip(starts) {
            // Zeros are left as holes, which take no room on disk.
            const BLOCK: usize = 1 << 14;
            for (number, block) in
                bytes.chunks(BLOCK).enumerate().filter(|(_, block)| **block != [0; BLOCK][..block.len()])
            {
                file.seek(SeekFrom::Start(first * sample_bytes as u64 + (number * BLOCK) as u64))?;
                file.write_all(block).map_err(cannot_write_temporary)?;
            }
        }
    }
    file.set_len(byte_count(size, sample_bytes)?).map_err(cannot_write_temporary)?;
    file.rewind()?;
    StreamStore::new(Bytes::File(BufReader::new(file)), size.to_vec(), sample_bytes)
}
