//! Text in DICOM's character sets (PS3.3, C.12.1.1.2).

use encoding_rs::{
    EUC_JP, EUC_KR, Encoding, GB18030, ISO_8859_2, ISO_8859_3, ISO_8859_4, ISO_8859_5, ISO_8859_6,
    ISO_8859_7, ISO_8859_8, ISO_8859_15, SHIFT_JIS, WINDOWS_874, WINDOWS_1252, WINDOWS_1254,
};

use crate::readers::text;

const ESCAPE: u8 = 0x1b;

/// The sets for bytes above 127: each one's number in the ISO register, its escape sequence and its decoder.
static UPPER_SETS: [(&str, &[u8], &Encoding); 14] = [
    ("100", b"-A", WINDOWS_1252),
    ("101", b"-B", ISO_8859_2),
    ("109", b"-C", ISO_8859_3),
    ("110", b"-D", ISO_8859_4),
    ("144", b"-L", ISO_8859_5),
    ("127", b"-G", ISO_8859_6),
    ("126", b"-F", ISO_8859_7),
    ("138", b"-H", ISO_8859_8),
    ("148", b"-M", WINDOWS_1254),
    ("203", b"-b", ISO_8859_15),
    ("166", b"-T", WINDOWS_874),
    ("13", b")I", SHIFT_JIS),
    ("149", b"$)C", EUC_KR),
    ("58", b"$)A", GB18030),
];

/// `sets` is the file's SpecificCharacterSet. Text starts in the first, and escape sequences switch to others.
pub(super) fn decode(bytes: &[u8], sets: &str) -> String {
    let first = sets.split('\\').next().unwrap_or_default().trim();
    let mut upper = match first.rsplit([' ', '_']).next().unwrap_or_default() {
        "GB18030" | "GBK" => Some(GB18030),
        number => UPPER_SETS.iter().find(|set| set.0 == number).map(|set| set.2),
    };
    let mut decoded = String::new();
    for (index, mut piece) in bytes.split(|&byte| byte == ESCAPE).enumerate() {
        let mut escape: &[u8] = &[];
        if index > 0 {
            let length = piece.iter().position(|&byte| byte >= b'0').map_or(0, |last| last + 1);
            (escape, piece) = piece.split_at(length);
            upper = UPPER_SETS.iter().find(|set| set.1 == escape).map(|set| set.2).or(upper);
        }
        decoded += &match (escape, upper) {
            (b"$B", _) => kanji(piece, &[]),
            (b"$(D", _) => kanji(piece, &[0x8f]),
            (_, Some(encoding)) => encoding.decode_without_bom_handling(piece).0.into_owned(),
            (_, None) => text::decode(piece),
        };
    }
    decoded.trim_matches([' ', '\0']).to_owned()
}

/// EUC-JP holds the pairs of JIS X 0208 with their top bits set, and those of JIS X 0212 after a `prefix` too.
fn kanji(pairs: &[u8], prefix: &[u8]) -> String {
    let shifted = pairs.chunks_exact(2).flat_map(|pair| [prefix, &[pair[0] | 128, pair[1] | 128]].concat());
    EUC_JP.decode_without_bom_handling(&shifted.collect::<Vec<u8>>()).0.into_owned()
}
