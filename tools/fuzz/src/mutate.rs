//! Changes one file of a bundle, and leaves the bundle itself whole.

use fastrand::Rng;
use libfuzzer_sys::fuzzer_mutate;

use crate::bundle::Bundle;

const OPTIONS: [&str; 9] = [
    "--channel 1",
    "--time 1",
    "--scale 1",
    "--dataset 1",
    "--fractional 100",
    "--axes xyz",
    "--axes zcyx",
    "--roi 1:3,1:2,0:1",
    "--roi 4:5,0:4,2:3",
];

const NUMBERS: [u64; 13] =
    [0, 1, 2, 3, 255, 4096, 65_535, 1 << 24, (1 << 31) - 1, 1 << 31, u32::MAX as u64, 1 << 63, u64::MAX];

const WORDS: [&str; 8] = ["-1", "-9223372036854775808", "1e308", "-1e308", "1e-320", "nan", "inf", "0.5"];

pub fn mutate(bundle: &mut Bundle, random: &mut Rng) {
    // Metadata comes first, and has the most to get wrong.
    let among = random.usize(1..=bundle.files.len());
    let place = random.usize(..among);
    let is_sections = bundle.command.starts_with("sections");
    let bytes = &mut bundle.files[place].1;
    let (at, number) = (random.usize(..=bytes.len()), random.choice(NUMBERS).unwrap());
    match random.u8(..64) {
        0..2 if bundle.command.starts_with("volume") && bundle.command.len() < 100 => {
            bundle.command = format!("{} {}", bundle.command, random.choice(OPTIONS).unwrap());
        }
        0 if is_sections => bundle.files.insert(place, bundle.files[place].clone()),
        2 => drop(bundle.files.remove(place)),
        3..8 => replace_digits(bytes, at, &number.to_string()),
        8..10 => replace_digits(bytes, at, random.choice(WORDS).unwrap()),
        10..16 => {
            let mut field = number.to_le_bytes()[..1 << random.u8(..4)].to_vec();
            if random.bool() {
                field.reverse();
            }
            bytes[at..].iter_mut().zip(field).for_each(|(byte, new)| *byte = new);
        }
        // Files that hold offsets survive only what keeps their length.
        16..44 => {
            let end = bytes.len().min(at + 32);
            if at < end {
                fuzzer_mutate(&mut bytes[at..end], end - at, end - at);
            }
        }
        _ => {
            let length = bytes.len();
            bytes.resize(length + 64, 0);
            let length = fuzzer_mutate(bytes, length, length + 64);
            bytes.truncate(length);
        }
    }
}

/// Replaces the first run of digits from `at` on.
fn replace_digits(bytes: &mut Vec<u8>, at: usize, text: &str) {
    let start = at + bytes[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
    let end = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    bytes.splice(start..end, text.bytes());
}
