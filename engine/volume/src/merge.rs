//! Which ids belong to which group, apart from any volume.

use std::{borrow::Borrow, collections::HashSet, ops::DerefMut, path::PathBuf};

use crate::{
    BlockOrder, ReadError, SampleType, SegmentId, SegmentLabel, Slab, VolumeInfo, VolumeSource, Voxels,
};

/// Gives ids their groups. An id that is not listed stays itself, and a group is not looked up again.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Merge {
    /// Ascending by id.
    pairs: Vec<(SegmentId, SegmentId)>,
    names: Vec<(SegmentId, String)>,
}

impl Merge {
    /// From pairs of an id and its group. Of several pairs for one id, the first counts.
    pub fn new(mut pairs: Vec<(SegmentId, SegmentId)>) -> Self {
        pairs.sort_by_key(|&(id, _)| id);
        pairs.dedup_by_key(|&mut (id, _)| id);
        Self { pairs, names: Vec::new() }
    }

    /// The same with names for some groups.
    pub fn with_names(self, names: Vec<(SegmentId, String)>) -> Self {
        Self { names, ..self }
    }

    /// Each listed id with its group, by ascending id.
    pub fn pairs(&self) -> &[(SegmentId, SegmentId)] {
        &self.pairs
    }

    /// The groups that have names.
    pub fn names(&self) -> &[(SegmentId, String)] {
        &self.names
    }

    /// The group of an id, if that is listed.
    pub fn listed_group(&self, id: SegmentId) -> Option<SegmentId> {
        self.pairs.binary_search_by_key(&id, |&(id, _)| id).ok().map(|index| self.pairs[index].1)
    }

    /// The group of any id.
    pub fn group_of(&self, id: SegmentId) -> SegmentId {
        self.listed_group(id).unwrap_or(id)
    }

    /// What a volume becomes. Its samples are widened if they cannot hold every group. A segment keeps its name and colour
    /// if it keeps its id.
    #[doc(hidden)]
    pub fn info_of(&self, own: &VolumeInfo) -> VolumeInfo {
        use SampleType::*;
        let groups = || self.pairs.iter().map(|&(_, group)| group);
        let holds = |sample: SampleType, id: SegmentId| sample.id_from_bits(sample.bits_from_id(id)) == id;
        let is_signed = !matches!(own.sample_type, Bool | U8 | U16 | U32 | U64);
        let is_wider = |sample: &SampleType| match own.sample_type {
            F32 | F64 => *sample == I64,
            _ => sample.bytes() > own.sample_type.bytes() && (!is_signed || holds(*sample, SegmentId(-1))),
        };
        let wider = [U16, I16, U32, I32, U64, I64].into_iter().filter(is_wider);
        let mut types = [own.sample_type].into_iter().chain(wider);
        let widest = if groups().any(|group| group.0 < 0) { I64 } else { U64 };
        let sample_type = types.find(|&sample| groups().all(|group| holds(sample, group))).unwrap_or(widest);

        let mut labels = own.labels.clone();
        labels.retain(|label| self.group_of(label.id) == label.id);
        let named =
            |(id, name): &(SegmentId, String)| SegmentLabel { id: *id, name: name.clone(), color: None };
        let renamed: HashSet<SegmentId> = self.names.iter().map(|&(id, _)| id).collect();
        labels.retain(|label| !renamed.contains(&label.id));
        labels.extend(self.names.iter().map(named));
        VolumeInfo { sample_type, labels, ..own.clone() }
    }
}

/// A volume with each id replaced by its group. `M` is a [`Merge`] or a reference to one, and `S` a box or a reference.
pub struct MergedVolume<M, S> {
    merge: M,
    source: S,
    info: VolumeInfo,
    own: Slab,
    ids_read: HashSet<SegmentId>,
}

impl<M: Borrow<Merge>, S: DerefMut<Target: VolumeSource>> MergedVolume<M, S> {
    /// Its samples are wider than the source's if those cannot hold every group.
    pub fn new(merge: M, source: S) -> Self {
        Self {
            info: merge.borrow().info_of(source.info()),
            merge,
            source,
            own: Slab::default(),
            ids_read: HashSet::new(),
        }
    }

    /// The source's own ids in the slabs that have been read, ascending. A fractional volume gives none.
    pub fn ids_read(&self) -> Vec<SegmentId> {
        let mut ids = Vec::from_iter(self.ids_read.iter().copied());
        ids.sort_unstable();
        ids
    }

    fn convert<T: Copy + PartialEq + Into<u64>>(
        &mut self,
        samples: &[T],
        voxels: &mut Voxels,
    ) -> Result<(), ReadError> {
        let (from, to) = (self.source.info().sample_type, self.info.sample_type);
        let width = to.bytes();
        let mut target = voxels.resize(to, samples.len()).chunks_exact_mut(width);
        // Rows meet the same few ids again and again.
        let mut recent = vec![None; 1 << 12];
        for run in samples.chunk_by(|first, second| first == second) {
            let own: u64 = run[0].into();
            let slot = &mut recent[(own.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 52) as usize];
            let bits: u64 = match *slot {
                Some((known, bits)) if known == own => bits,
                _ => {
                    let id = from.id_from_bits(own);
                    self.ids_read.insert(id);
                    let group = self.merge.borrow().group_of(id);
                    if to.id_from_bits(to.bits_from_id(group)) != group {
                        let cause = "no 64 bit integer holds both negative ids and those from 2^63 on";
                        return Err(ReadError::Invalid(format!("the id {group} cannot be written: {cause}")));
                    }
                    slot.insert((own, to.bits_from_id(group))).1
                }
            };
            let bytes = bits.to_ne_bytes();
            let bytes = if cfg!(target_endian = "big") { &bytes[8 - width..] } else { &bytes[..width] };
            target.by_ref().take(run.len()).for_each(|sample| sample.copy_from_slice(bytes));
        }
        Ok(())
    }

    fn convert_fractions(&self, starts: &[u32], parts: &[(u32, u32)]) -> Result<Voxels, ReadError> {
        let (mut new_starts, mut new_parts, mut voxel) = (vec![0], Vec::new(), Vec::new());
        for &[start, end] in starts.array_windows() {
            for &(id, amount) in &parts[start as usize..end as usize] {
                let group = self.merge.borrow().group_of(SegmentId(id.into()));
                let too_wide =
                    |_| ReadError::Invalid(format!("the group {group} is no id of a fractional volume"));
                voxel.push((u32::try_from(group.0).map_err(too_wide)?, amount));
            }
            voxel.sort_unstable();
            let groups = voxel.chunk_by(|first, second| first.0 == second.0);
            new_parts.extend(
                groups
                    .map(|parts| (parts[0].0, parts.iter().map(|part| part.1).fold(0, u32::saturating_add))),
            );
            new_starts.push(new_parts.len() as u32);
            voxel.clear();
        }
        Ok(Voxels::Fractions { starts: new_starts, parts: new_parts })
    }
}

impl<M, S> VolumeSource for MergedVolume<M, S>
where
    M: Borrow<Merge> + Send,
    S: DerefMut<Target: VolumeSource> + Send,
{
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        if !self.source.read_slab(&mut self.own)? {
            return Ok(false);
        }
        (slab.start, slab.size) = (self.own.start, self.own.size);
        let own = std::mem::take(&mut self.own);
        match &own.voxels {
            Voxels::Bits8(samples) => self.convert(samples, &mut slab.voxels)?,
            Voxels::Bits16(samples) => self.convert(samples, &mut slab.voxels)?,
            Voxels::Bits32(samples) => self.convert(samples, &mut slab.voxels)?,
            Voxels::Bits64(samples) => self.convert(samples, &mut slab.voxels)?,
            Voxels::Fractions { starts, parts } => slab.voxels = self.convert_fractions(starts, parts)?,
        }
        self.own = own;
        Ok(true)
    }

    fn prefer_order(&mut self, order: BlockOrder) {
        self.source.prefer_order(order);
    }

    fn data_files(&self) -> &[PathBuf] {
        self.source.data_files()
    }

    fn warnings(&self) -> Vec<String> {
        self.source.warnings()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Geometry, MemoryVolume};

    #[test]
    fn samples_widen_only_as_far_as_the_groups_need() {
        let labels: [i8; 4] = [-3, 5, 5, 9];
        for (group, sample_type) in [(9, SampleType::I8), (200, SampleType::I16), (1 << 40, SampleType::I64)]
        {
            let mut volume = MemoryVolume::new(Geometry::new([4, 1, 1]), SampleType::I8, &labels);
            let merge = Merge::new(vec![(SegmentId(5), SegmentId(group)), (SegmentId(9), SegmentId(1))]);
            let (mut merged, mut slab) = (MergedVolume::new(merge, &mut volume), Slab::default());
            assert!(merged.read_slab(&mut slab).unwrap());
            assert_eq!(merged.info().sample_type, sample_type);
            let bytes = slab.voxels.resize(sample_type, 4).chunks(sample_type.bytes());
            let bits =
                bytes.map(|bytes| bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)));
            let ids: Vec<i128> = bits.map(|bits| sample_type.id_from_bits(bits).0).collect();
            assert_eq!(ids, [-3, group, group, 1]);
        }
    }
}
