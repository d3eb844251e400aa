//! Whole numbers of any size, seven bits to the byte, lists of segment ids, and a segment's sums.

use mixgraph_volume::SegmentId;

use crate::{
    GraphError,
    file::{Cursor, damaged, require},
    measures::Sums,
};

pub(crate) fn put(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Reads a number, which must fit `T`.
pub(crate) fn take<T: TryFrom<u128>>(cursor: &mut Cursor) -> Result<T, GraphError> {
    let mut number = 0;
    for shift in (0..126).step_by(7) {
        let byte = cursor.u8()?;
        number |= u128::from(byte & 127) << shift;
        if byte < 128 {
            return T::try_from(number).map_err(|_| damaged("a number is too large"));
        }
    }
    Err(damaged("a number is too long"))
}

/// Appends one or more ascending ids.
pub(crate) fn put_ids(bytes: &mut Vec<u8>, ids: &[SegmentId]) {
    put(bytes, ids.len() as u128);
    put(bytes, (ids[0].0 << 1 ^ ids[0].0 >> 127) as u128);
    ids.windows(2).for_each(|pair| put(bytes, (pair[1].0 - pair[0].0 - 1) as u128));
}

/// The inverse of [`put_ids`], for up to `most` ids.
pub(crate) fn take_ids(cursor: &mut Cursor, most: u64) -> Result<Vec<SegmentId>, GraphError> {
    let count: usize = take(cursor)?;
    require(
        count > 0 && count as u64 <= most && count <= cursor.rest().len(),
        "a list of ids has an impossible length",
    )?;
    let first: i128 = take(cursor)?;
    let (mut id, mut ids) = (first >> 1 ^ -(first & 1), Vec::with_capacity(count));
    loop {
        require((i64::MIN.into()..=u64::MAX.into()).contains(&id), "an id has more than 64 bits")?;
        ids.push(SegmentId(id));
        if ids.len() == count {
            return Ok(ids);
        }
        id += take::<i128>(cursor)? + 1;
    }
}

pub(crate) fn put_sums(bytes: &mut Vec<u8>, sums: &Sums) {
    sums.to_numbers().into_iter().for_each(|number| put(bytes, number));
}

/// The inverse of [`put_sums`], in a volume of `size`.
pub(crate) fn take_sums(cursor: &mut Cursor, size: [u64; 3]) -> Result<Sums, GraphError> {
    let mut fields = [0; _];
    for field in &mut fields {
        *field = take(cursor)?;
    }
    Sums::from_numbers(fields, size).ok_or_else(|| damaged("a sum is impossible"))
}
