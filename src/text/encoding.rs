//! From bytes to text, for files that do not say how they were saved.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Text, and why it may be wrong.
type Decoded = (String, Option<String>);

/// The text has no byte-order mark, and `\n` for each line end.
pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("it is UTF-32; save it as UTF-8".into());
    }
    let (text, doubt) = match Encoding::for_bom(bytes).or_else(|| Some((utf16(bytes)?, 0))) {
        Some((encoding, mark)) if encoding != UTF_8 => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            (
                text.ok_or_else(|| {
                    format!("it is not valid {}; save it as UTF-8", encoding.name())
                })?
                .into(),
                None,
            )
        }
        Some((_, mark)) => with_strays(&bytes[mark..]),
        None => guess(bytes),
    };
    Ok((text.replace("\r\n", "\n").replace('\r', "\n"), doubt))
}

/// UTF-16 that is mostly ASCII has a NUL in every other byte.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let nuls = |first| bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (nuls(0), nuls(1));
    let is_wide = bytes.len().is_multiple_of(2) && even.max(odd) * 4 > bytes.len() && even != odd;
    is_wide.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn western(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into()
}

fn line_of(bytes: &[u8], at: usize) -> usize {
    1 + String::from_utf8_lossy(&bytes[..at]).replace("\r\n", "\n").matches(['\n', '\r']).count()
}

/// UTF-8, in which any other byte is Windows-1252.
fn with_strays(bytes: &[u8]) -> Decoded {
    let Err(fault) = str::from_utf8(bytes) else {
        return (String::from_utf8_lossy(bytes).into(), None);
    };
    let text = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().to_owned() + &western(chunk.invalid()))
        .collect();
    let (at, line) = (fault.valid_up_to(), line_of(bytes, fault.valid_up_to()));
    let stray = western(&bytes[at..=at]);
    (
        text,
        Some(format!(
            "line {line}: the byte 0x{:02X} is not UTF-8 as the rest is, and was read as {stray:?}",
            bytes[at]
        )),
    )
}

/// Bytes with no byte-order mark, in an encoding that keeps ASCII.
pub(crate) fn guess(bytes: &[u8]) -> Decoded {
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    let (valid, invalid): (Vec<_>, Vec<_>) = runs().partition(|run| str::from_utf8(run).is_ok());
    // Other encodings are valid UTF-8 only by accident, and seldom have a byte that stands alone.
    let characters =
        |run: &[u8]| run.utf8_chunks().map(|chunk| chunk.valid().chars().count()).sum::<usize>();
    let faults = || bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    if invalid.is_empty()
        || (!valid.is_empty()
            && invalid.iter().all(|run| run.len() == 1)
            && invalid.len() <= 8 * valid.len())
        || runs().map(characters).sum::<usize>() >= 3 * faults()
    {
        return with_strays(bytes);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let likely = detector.guess(None, Utf8Detection::Deny);
    let (text, other) = (western(bytes), likely.decode_without_bom_handling(bytes).0.into_owned());
    let line = line_of(bytes, bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0));
    let doubt = |how| Some(format!("line {line}: this is not UTF-8, and was read as {how}"));
    match looks_western(&text) {
        true if text == other => (text, None),
        true => (text, doubt(format!("windows-1252, though it may be {}", likely.name()))),
        false => (other, doubt(format!("{}, which is a guess", likely.name()))),
    }
}

/// Whether what is not ASCII is common punctuation, or a few accented letters in a word.
fn looks_western(text: &str) -> bool {
    let is_accented = |c: char| {
        matches!(c, 'À'..='ÿ' | 'Œ' | 'œ' | 'Š' | 'š' | 'Ž' | 'ž' | 'Ÿ') && c.is_alphabetic()
    };
    let is_word = |word: &str| {
        let accents = word.chars().filter(|c| is_accented(*c)).count();
        accents <= 1 + word.chars().filter(char::is_ascii).count()
    };
    text.chars().all(|c| {
        c.is_ascii() || is_accented(c) || "“”‘’„–—…•€£¥¢°§«»¿¡·©®™×÷±²³¼½¾µªº\u{a0}".contains(c)
    }) && text.split(|c: char| !c.is_ascii_alphabetic() && !is_accented(c)).all(is_word)
}

#[cfg(test)]
mod tests {
    use encoding_rs::*;

    #[test]
    fn legacy_encodings_are_not_garbled() {
        let cases = [
            (WINDOWS_1252, "Zoë à Köln, “é”"),
            (SHIFT_JIS, "東京都の顧客データ"),
            (SHIFT_JIS, "アイウエオ"),
            (GBK, "北京市的客户名单"),
            (BIG5, "台北市的客戶名單"),
            (EUC_KR, "서울특별시 고객"),
            (EUC_JP, "東京都の顧客データ"),
            (WINDOWS_1251, "Москва и клиенты"),
        ];
        for (encoding, words) in cases {
            let text = format!("-- a query\n\"{words}\"\n");
            let (read, doubt) = super::decode(&encoding.encode(&text).0).unwrap();
            assert_eq!(read, text, "{}", encoding.name());
            assert!(encoding == WINDOWS_1252 || doubt.unwrap().starts_with("line 2:"));
        }
    }

    #[test]
    fn a_stray_byte_spoils_nothing_else() {
        let (text, doubt) = super::decode(b"\"K\xc3\xb6ln\"\r\n-- caf\xe9").unwrap();
        assert_eq!(text, "\"Köln\"\n-- café");
        assert!(doubt.unwrap().starts_with("line 2: the byte 0xE9"));
    }
}
