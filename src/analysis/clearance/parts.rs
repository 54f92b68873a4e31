//! The files of an archive that is split. Any of them may have any member's bytes.

use foldhash::HashMap;

use crate::profile::{Catalog, Node, RowId};

/// The parts of each split archive.
pub(super) fn split_archives(catalog: &Catalog) -> Vec<Vec<Node<'_>>> {
    let mut parts: HashMap<(Option<RowId>, String), Vec<Node>> = HashMap::default();
    for row in catalog.nodes().filter(|row| !row.is_folder()) {
        if let Some(whole) = name_of_whole(row.name()) {
            parts.entry((row.parent_id(), whole)).or_default().push(row);
        }
    }
    parts.into_values().filter(|parts| parts.len() > 1).collect()
}

/// The name that an archive would have in one piece, if `name` can be that of a part.
fn name_of_whole(name: &str) -> Option<String> {
    const SPLIT_BY_NUMBER: [&str; 9] = ["7z", "zip", "rar", "tar", "gz", "tgz", "bz2", "xz", "iso"];
    let is_number = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
    let (stem, extension) = name.rsplit_once('.')?;
    let (short_stem, inner_extension) = stem.rsplit_once('.').unwrap_or((stem, ""));
    match extension.as_bytes() {
        [b'z' | b'Z', number @ ..] if is_number(number) => Some(format!("{stem}.zip")),
        [b'r' | b'R', number @ ..] if is_number(number) => Some(format!("{stem}.rar")),
        // Not `LETTER.001`, which is a letter.
        number if is_number(number) => {
            let is_archive = SPLIT_BY_NUMBER.contains(&&*inner_extension.to_lowercase());
            is_archive.then(|| format!("{stem}.parts"))
        }
        _ if extension.eq_ignore_ascii_case("zip") => Some(format!("{stem}.zip")),
        _ if extension.eq_ignore_ascii_case("rar") => match inner_extension.strip_prefix("part") {
            Some(number) if is_number(number.as_bytes()) => Some(format!("{short_stem}.part.rar")),
            Some(_) | None => Some(format!("{stem}.rar")),
        },
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_share_a_name_and_other_files_do_not() {
        for (first, second, are_parts) in [
            ("a.z01", "a.ZIP", true),
            ("a.7z.001", "a.7z.002", true),
            ("a.part1.rar", "a.part2.rar", true),
            ("a.rar", "a.r00", true),
            ("a.zip", "a.zip.001", false),
            ("a.zip", "b.z01", false),
            ("LETTER.001", "LETTER.002", false),
        ] {
            let whole = name_of_whole(first);
            assert_eq!(whole.is_some() && whole == name_of_whole(second), are_parts, "{first}");
        }
    }
}
