//! HDF5's datatypes as sample encodings.

use hdf5_reader::{ByteOrder, Dataset, Datatype};
use mixgraph_volume::{SampleType, SegmentLabel};

use super::{failed, recode::recode};
use crate::{
    array::{Array, Encoding},
    binary::{Fields, put_uint, uint},
    error::{Result, bail, ensure, unread_type},
};

/// The classes of a datatype message.
const FLOAT: u64 = 1;
const ENUMERATION: u64 = 8;

pub(super) fn encoding(datatype: &Datatype) -> Option<Encoding> {
    let (kind, size, order) = match datatype {
        Datatype::FixedPoint { size, signed, byte_order } => {
            (if *signed { 'i' } else { 'u' }, size, byte_order)
        }
        Datatype::FloatingPoint { size, byte_order } => ('f', size, byte_order),
        Datatype::Bitfield { size, byte_order } => ('u', size, byte_order),
        Datatype::Enum { base, .. } if is_boolean(datatype) => {
            return encoding(base)
                .map(|base| if base.bytes() == 1 { Encoding::native(SampleType::Bool) } else { base });
        }
        Datatype::Enum { base, .. } => return encoding(base),
        _ => return None,
    };
    Encoding::of_kind(kind, (*size).into(), *order == ByteOrder::BigEndian)
}

/// h5py's booleans.
fn is_boolean(datatype: &Datatype) -> bool {
    let Datatype::Enum { members, .. } = datatype else { return false };
    members.iter().map(|member| &member.name).eq(["FALSE", "TRUE"])
}

/// The encoding of the dataset `name`, or why it has none.
pub(super) fn encoding_of(name: &str, dataset: &Dataset) -> Result<Encoding> {
    match (encoding(dataset.dtype()), dataset.dtype()) {
        (Some(encoding), _) => Ok(encoding),
        (_, Datatype::FixedPoint { size, .. }) => {
            bail!("the dataset {name:?} holds integers of {size} bytes: save it with 1, 2, 4 or 8")
        }
        _ => Err(unread_type(format_args!("the type of the dataset {name:?}"))),
    }
}

/// Adds what a dataset's type says beyond its width: which bits count, and what an enumeration calls its values.
pub(super) fn interpret(mut array: Array, dataset: &Dataset) -> Result<Array> {
    let encoding = array.encoding;
    if let Datatype::Enum { members, .. } = dataset.dtype()
        && !is_boolean(dataset.dtype())
    {
        for member in members.iter().filter(|member| member.value.len() == encoding.bytes()) {
            let id = encoding.stored.id_from_bits(uint(&member.value, encoding.big_endian));
            array.labels.push((None, SegmentLabel { id, name: member.name.clone(), color: None }));
        }
    }

    // `hdf5-reader` drops the offset and precision, so they are taken from the message itself.
    let message = dataset.raw_datatype().map_err(failed)?;
    let mut fields = Fields::little(&message);
    let mut class = fields.uint(8)? & 15;
    while class == ENUMERATION {
        class = fields.uint(8)? & 15;
    }
    let (offset, precision, width) = (fields.uint(2)?, fields.uint(2)?, 8 * encoding.bytes() as u64);
    if class == FLOAT {
        let mantissa = fields.at(3).uint(1)?;
        ensure!(
            offset == 0 && precision == width && matches!((width, mantissa), (16, 10) | (32, 23) | (64, 52)),
            "floats in another layout than IEEE's, such as n-bit floats and bfloat16, are not read: save the \
             dataset as integers"
        );
    }
    ensure!(
        precision > 0 && offset + precision <= width,
        "the dataset is damaged: its type has {precision} bits from bit {offset}, in a sample of {width}"
    );
    if precision == width {
        return Ok(array);
    }
    let is_signed = unsigned(encoding.stored) != encoding.stored;
    Ok(recode(array, encoding, move |_, _, stored, target| {
        let samples = stored.chunks_exact(encoding.bytes()).zip(target.chunks_exact_mut(encoding.bytes()));
        for (stored, target) in samples {
            let (top, spare) =
                (uint(stored, encoding.big_endian) << (64 - offset - precision), 64 - precision);
            let bits = if is_signed { (top as i64 >> spare) as u64 } else { top >> spare };
            put_uint(target, bits, encoding.big_endian);
        }
    }))
}

/// The unsigned type as wide as a signed one. Other types stay.
pub(super) fn unsigned(sample_type: SampleType) -> SampleType {
    match sample_type {
        SampleType::I8 => SampleType::U8,
        SampleType::I16 => SampleType::U16,
        SampleType::I32 => SampleType::U32,
        SampleType::I64 => SampleType::U64,
        other => other,
    }
}

pub(super) fn is_float(encoding: Encoding) -> bool {
    encoding.half || matches!(encoding.stored, SampleType::F32 | SampleType::F64)
}
