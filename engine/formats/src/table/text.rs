//! Text files in whatever encoding they were saved.

use std::{fs::File, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use mixgraph_volume::ReadError;

use super::at_line;

const MAX_BYTES: u64 = 256 << 20;

/// Reads a text file of at most 256 MiB, with `\n` for every line end, and a warning if its encoding was assumed.
///
/// A byte-order mark or the zeros of UTF-16 decide first. Other text is read in the code page that `encoding` names,
/// or else as UTF-8, or else in the likeliest code page.
pub fn read_text(path: &Path, encoding: Option<&str>) -> Result<(String, Option<String>), ReadError> {
    read_text_up_to(MAX_BYTES, path, encoding)
}

pub(super) fn read_text_up_to(
    most: u64,
    path: &Path,
    encoding: Option<&str>,
) -> Result<(String, Option<String>), ReadError> {
    let too_long = || ReadError::Invalid(format!("a text file may have at most {} MiB", most >> 20));
    if mixgraph_volume::address::is_address(path) {
        return Err(ReadError::Invalid(
            "tables and scenes are not read from an address; download it first".into(),
        ));
    }
    let file = File::open(path)?;
    if file.metadata()?.len() > most {
        return Err(too_long());
    }
    let mut bytes = Vec::new();
    if file.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        return Err(too_long());
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(ReadError::Invalid("this is a workbook or an archive, not text; save it as CSV".into()));
    }
    let (mut text, warning) = decode(&bytes, encoding)?;
    drop(bytes);
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\0') {
        return Err(ReadError::Invalid("this is a binary file, not text".into()));
    }
    for (old, new) in [("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\u{feff}", ""), ("\u{200b}", "")] {
        if text.contains(old) {
            text = text.replace(old, new);
        }
    }
    Ok((text, warning))
}

fn decode(bytes: &[u8], label: Option<&str>) -> Result<(String, Option<String>), ReadError> {
    let damaged = |name: &str| ReadError::Invalid(format!("the text is not valid {name}"));
    let named = label.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            ReadError::Invalid(format!(
                "`{label}` is no known encoding; windows-1250 and shift_jis are examples"
            ))
        })
    });
    let named = named.transpose()?;
    let utf32: Option<fn([u8; 4]) -> u32> = match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => Some(u32::from_be_bytes),
        _ => None,
    };
    if let Some(word) = utf32 {
        let text = bytes.chunks(4).map(|unit| char::from_u32(word(unit.try_into().ok()?)));
        return Ok((text.collect::<Option<_>>().ok_or_else(|| damaged("UTF-32"))?, None));
    }

    // Digits and delimiters leave every other byte of UTF-16 zero.
    let head = &bytes[..bytes.len().min(4096)];
    let [even, odd] =
        [0, 1].map(|start| head.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count());
    let unmarked_utf16 =
        (even.abs_diff(odd) * 8 > head.len()).then_some(if odd > even { UTF_16LE } else { UTF_16BE });
    let known = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(unmarked_utf16).or(named);
    match known.unwrap_or(UTF_8).decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok((text.into_owned(), None)),
        None if known.is_some() => Err(damaged(known.unwrap_or(UTF_8).name())),
        None => Ok(as_declared(bytes).map_or_else(|| guess(bytes), |text| (text, None))),
    }
}

/// Reads XML in the code page that its first line names.
fn as_declared(bytes: &[u8]) -> Option<String> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let after_key = std::str::from_utf8(declaration).ok()?.split_once("encoding")?.1;
    let encoding = Encoding::for_label_no_replacement(after_key.split(['"', '\'']).nth(1)?.as_bytes())?;
    let text = encoding.output_encoding().decode_without_bom_handling_and_without_replacement(bytes)?;
    Some(text.into_owned())
}

/// Reads what is not valid UTF-8 in its likeliest encoding, with a warning.
fn guess(bytes: &[u8]) -> (String, Option<String>) {
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += chunk.invalid().len();
    }
    // Western accents stand among plain letters. Other scripts come in runs, which give a detector enough to go on.
    let in_runs = bytes.windows(3).filter(|run| run.iter().all(|byte| !byte.is_ascii())).count();
    let encoding = if sound > 2 * broken {
        UTF_8
    } else if in_runs * 8 > bytes.iter().filter(|byte| !byte.is_ascii()).count() {
        let mut detector = chardetng::EncodingDetector::new();
        detector.feed(bytes, true);
        detector.guess(None, false)
    } else {
        WINDOWS_1252
    };
    let valid = &bytes[..Encoding::utf8_valid_up_to(bytes)];
    let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
    let reading = if encoding == UTF_8 {
        "a damaged character is replaced".into()
    } else {
        format!("it is read as {}", encoding.name())
    };
    let cause =
        format!("this is not valid UTF-8, so {reading}; if letters look wrong, save the file as UTF-8");
    (encoding.decode_without_bom_handling(bytes).0.into_owned(), Some(at_line(line, cause).to_string()))
}
