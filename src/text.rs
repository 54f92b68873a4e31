//! Counts, sizes and names as people read and type them.

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::error::{Error, Result};

/// Text that is safe to print: a file's name cannot then move the cursor or recolour a terminal.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::new();
    for letter in text.chars() {
        if letter.is_control() {
            escaped.extend(letter.escape_default());
        } else {
            escaped.push(letter);
        }
    }
    Cow::Owned(escaped)
}

/// Text as searches compare it: in lower case, and composed. A Mac spells `ü` as `u` and a
/// combining mark, and other systems as one character.
pub(crate) fn folded(text: &str) -> String {
    let mut lower = text.to_lowercase();
    // A capital sigma has two small forms, and a part of a word may get the other.
    if lower.contains('ς') {
        lower = lower.replace('ς', "σ");
    }
    if is_nfc_quick(lower.chars()) == IsNormalized::Yes { lower } else { lower.nfc().collect() }
}

/// A phrase with its first letter in upper case.
pub(crate) fn sentence(phrase: &str) -> String {
    let mut letters = phrase.chars();
    let Some(first) = letters.next() else { return String::new() };
    format!("{}{}", first.to_uppercase(), letters.as_str())
}

/// `48210` as "48,210".
pub(crate) fn count(number: u64) -> String {
    let digits = number.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        let digits_left = digits.len() - index;
        if index > 0 && digits_left.is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// "1 file", "2,000 files".
pub(crate) fn counted(number: u64, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", count(number))
}

/// A size in decimal units, such as "1.4 GB".
pub(crate) fn size(bytes: u64) -> String {
    /// From here on, a value would be printed as 1000.
    const ROUNDS_TO_THOUSAND: f64 = 999.5;
    /// From here on, a value with one decimal would be printed as 10.0.
    const ROUNDS_TO_TEN: f64 = 9.95;
    let mut value = bytes as f64;
    let mut unit = "B";
    for larger in ["kB", "MB", "GB", "TB", "PB", "EB"] {
        if value < ROUNDS_TO_THOUSAND {
            break;
        }
        value /= 1000.0;
        unit = larger;
    }
    if unit != "B" && value < ROUNDS_TO_TEN {
        format!("{value:.1} {unit}")
    } else {
        format!("{value:.0} {unit}")
    }
}

/// Reads a size as people type it: `65536`, `64k`, `1.5 GB`, `2MiB`.
pub(crate) fn parse_size(text: &str) -> Result<u64> {
    size_in_bytes(&text.trim().to_lowercase()).ok_or_else(|| {
        Error::usage(format!("\"{text}\" is not a size; write it like 65536, 200kB or 1.5GB"))
    })
}

/// `text` is in lower case.
fn size_in_bytes(text: &str) -> Option<u64> {
    let unit_start = text.find(|letter: char| letter.is_alphabetic() || letter == ' ');
    let (number, unit) = text.split_at(unit_start.unwrap_or(text.len()));
    let multiplier = bytes_in_unit(unit.trim())?;
    // A whole number is not read as a float, which would round a large one.
    if let Ok(whole) = number.parse::<u64>()
        && let Some(bytes) = whole.checked_mul(multiplier)
    {
        return Some(bytes);
    }
    // There are no fractions of a byte.
    if multiplier == 1 {
        return None;
    }
    let bytes = number.parse::<f64>().ok()? * multiplier as f64;
    if bytes >= 0.0 { Some(bytes as u64) } else { None }
}

/// 1,000 for `k` or `kb`, 1,024 for `ki` or `kib`, and so on.
fn bytes_in_unit(unit: &str) -> Option<u64> {
    let unit = unit.trim_end_matches('b');
    let (prefix, base) = match unit.strip_suffix('i') {
        Some(prefix) => (prefix, 1024_u64),
        None => (unit, 1000),
    };
    let power = match prefix {
        "" => 0,
        "k" => 1,
        "m" => 2,
        "g" => 3,
        "t" => 4,
        "p" => 5,
        _ => return None,
    };
    Some(base.pow(power))
}

/// Several times quicker than `hex::encode`, which goes by way of characters.
pub(crate) fn quick_hex(bytes: &[u8]) -> String {
    let mut digits = vec![0; 2 * bytes.len()];
    match hex::encode_to_slice(bytes, &mut digits) {
        Ok(()) => String::from_utf8(digits).unwrap_or_default(),
        Err(_) => hex::encode(bytes),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_and_print_as_people_write_them() {
        assert_eq!(
            ["999 B", "1.0 kB", "1.0 MB", "14 GB"],
            [999, 1000, 999_600, 14_200_000_000].map(size)
        );
        assert_eq!(["0", "999", "1,000", "1,234,567"], [0, 999, 1000, 1_234_567].map(count));
        assert_eq!(
            [7, 64_000, 1_500_000_000, 2 << 20],
            ["7", "64k", "1.5 GB", "2MiB"].map(|s| parse_size(s).unwrap())
        );
        assert!(["", "1.5", "-1k", "3 cats", "1,000"].iter().all(|bad| parse_size(bad).is_err()));
    }
}
