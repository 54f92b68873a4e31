//! Reads the files that a run left closed, for what may be hidden in them.

use std::collections::BTreeMap;
use std::io;

use rayon::prelude::*;

use super::{look_inside, reopen, reread};
use crate::archive::Holding;
use crate::error::Result;
use crate::finding::FindingKind;
use crate::identify::{FileKind, Method};
use crate::profile::{Catalog, ClosedMember, ClosedMembers, Node, Options, RowId};
use crate::source::{Control, HashAlgorithm, Hashers, Shared, capture};

/// Whether the row is mail or an archive whose members the run may lack.
pub(crate) fn is_closed(row: Node, options: &Options) -> bool {
    if row.archive().is_some() {
        return !row.status().is_settled() || !options.only.is_empty();
    }
    row.findings().has(FindingKind::EmailClosed)
        || row.findings().has(FindingKind::NotOpened)
        || !matches!(Holding::by_format(row.identification()), Holding::Nothing)
        || (!options.opens_all_offered() && row.identification().method != Some(Method::Container))
}

/// Gives `look` the bytes of each row, several files at once. Each archive is gone through once.
pub(crate) fn look_at_each<'c, T: Send>(
    rows: impl Iterator<Item = Node<'c>>,
    options: &Options,
    control: &Control,
    look: impl Fn(Node<'c>, Shared<'static>) -> Result<T> + Sync,
) -> Result<Vec<(Node<'c>, Result<T>)>> {
    let mut by_file: BTreeMap<RowId, Vec<Node>> = BTreeMap::new();
    for row in rows.filter(|row| !row.is_folder() && row.size() > Some(0)) {
        by_file.entry(row.file_on_disk().id).or_default().push(row);
    }
    let of_one_file = |rows: Vec<Node<'c>>| {
        let mut results = Vec::new();
        let (members, on_disk): (Vec<_>, Vec<_>) =
            rows.into_iter().partition(|row| row.is_member());
        for file in on_disk {
            let opened = reopen(file, options, control);
            results.push((file, opened.and_then(|opened| look(file, opened.source))));
        }
        reread(&members, options, control, &mut |member, stream| {
            let captured = stream.and_then(|stream| Ok(capture(stream, member.size(), |_| None)?));
            results.push((member, captured.and_then(|captured| look(member, captured.source))));
        });
        results
    };
    let files: Vec<_> = by_file.into_values().collect();
    let results = files.into_par_iter().flat_map_iter(of_one_file).collect();
    control.checkpoint()?;
    Ok(results)
}

/// For each restricted file that is not among `known`: its members if it is closed, and the forms
/// with other line ends of any text. A file that cannot be read is left out.
pub(crate) fn find_closed_members(
    catalog: &Catalog,
    known: &ClosedMembers,
    options: &Options,
    control: &Control,
) -> Result<ClosedMembers> {
    let algorithm = catalog.algorithm.unwrap_or(HashAlgorithm::Sha256);
    let is_wanted = |row: &Node| {
        !known.contains_key(&row.id) && (is_closed(*row, options) || may_be_text(*row))
    };
    let rows = catalog.within(catalog.restricted()).filter(is_wanted);
    let results = look_at_each(rows, options, control, |row, source| {
        let mut members = with_other_line_ends("", &source, algorithm)?;
        if !is_closed(row, options) {
            return Ok(members);
        }
        look_inside(source, &row.stored_name(), options, control, &mut |inner| {
            let Some(size @ 1..) = inner.size else { return Ok(true) };
            let path = format!("!/{}", inner.path);
            let checksum = inner.content(&[algorithm], control)?.checksums.pop().map(hex::encode);
            members.push(ClosedMember {
                path: path.clone(),
                has_other_line_ends: false,
                size,
                checksum,
            });
            let Some(bytes) = inner.bytes else { return Ok(true) };
            members.extend(with_other_line_ends(&path, bytes, algorithm)?);
            // A document's own parts, such as its styles, are in many other documents too.
            Ok(bytes.read_up_to(0, 2)? != b"PK" || path.to_lowercase().ends_with(".zip"))
        })?;
        Ok(members)
    })?;
    Ok(results.into_iter().filter_map(|(row, members)| Some((row.id, members.ok()?))).collect())
}

/// Mail carries a longer text in base64, if at all, and that keeps its line ends.
const LONGEST_TEXT: u64 = 32_000_000;

fn may_be_text(row: Node) -> bool {
    let kinds = [FileKind::Text, FileKind::Email, FileKind::Web, FileKind::Data];
    row.size() <= Some(LONGEST_TEXT)
        && (row.findings().has(FindingKind::PlainText)
            || row.file_kind().is_some_and(|kind| kinds.contains(&kind)))
}

/// The text with Unix's line ends and with mail's, less the form that it has. Empty if it is not text.
fn with_other_line_ends(
    path: &str,
    source: &Shared,
    algorithm: HashAlgorithm,
) -> io::Result<Vec<ClosedMember>> {
    const SAMPLE_LENGTH: usize = 1024;
    let mut forms = Vec::new();
    if source.len() > LONGEST_TEXT || source.read_up_to(0, SAMPLE_LENGTH)?.contains(&0) {
        return Ok(forms);
    }
    let text = source.read_up_to(0, source.len() as usize)?;
    for line_end in [&b"\n"[..], b"\r\n"] {
        let mut form = Vec::with_capacity(text.len());
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', &text) {
            let line = &text[start..end];
            form.extend_from_slice(line.strip_suffix(b"\r").unwrap_or(line));
            form.extend_from_slice(line_end);
            start = end + 1;
        }
        form.extend_from_slice(&text[start..]);
        if form != text {
            let mut hashers = Hashers::new(&[algorithm]);
            hashers.update(&form);
            let (path, checksum) = (path.to_owned(), hashers.finish().remove(&algorithm));
            let size = form.len() as u64;
            forms.push(ClosedMember { path, has_other_line_ends: true, size, checksum });
        }
    }
    Ok(forms)
}
