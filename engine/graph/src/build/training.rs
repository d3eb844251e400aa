//! Chooses a volume's weight codes, and samples the weights that a codebook is trained on.

use rayon::prelude::*;

use super::{
    Mipmap,
    joins::{Operand, Queues},
    mixtures::MixtureList,
    quantizer::Codes,
};
use crate::{BuildOptions, Quantizer};

/// Training looks at about this many weights at most.
const TRAINING_WEIGHTS: usize = 1 << 20;

pub(super) fn choose_codes(options: &BuildOptions, mipmap: &Mipmap, fractional: bool) -> Codes {
    match (options.quantizer, options.weight_bits) {
        // The voxels' own weights are few, so that each gets an entry to itself.
        _ if fractional => Codes::train(16, sample_weights(mipmap, 0)),
        (Quantizer::Uniform, bits) | (Quantizer::Auto, bits @ 16) => Codes::uniform(bits),
        (_, bits) => Codes::train(bits, sample_weights(mipmap, usize::MAX)),
    }
}

/// Weights from joining the lightest parts first, in evenly spread mixtures up to `last_level`.
fn sample_weights(mipmap: &Mipmap, last_level: usize) -> Vec<f32> {
    let lists: Vec<_> =
        mipmap.chunks().filter(|&(level, _)| level <= last_level).map(|(_, chunk)| &chunk.mixtures).collect();
    let joins: usize = lists.iter().map(|list| list.join_count()).sum();
    let stride = joins.div_ceil(TRAINING_WEIGHTS).max(1);
    let weights_of = |list: &&MixtureList| {
        let (mut weights, mut queues) = (Vec::new(), Queues::default());
        for parts in list.iter().step_by(stride) {
            queues.operands.clear();
            queues.operands.extend(parts.iter().map(Operand::source));
            queues.join_lightest(|a, b| {
                let amount = a.amount + b.amount;
                weights.push((a.amount.min(b.amount) as f64 / amount as f64) as f32);
                Operand { amount, ..*a }
            });
        }
        weights
    };
    lists.par_iter().flat_map_iter(weights_of).collect()
}
