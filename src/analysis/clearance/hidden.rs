//! Finds restricted content where a run has no rows: in mail and archives that it left closed, in
//! documents, and in the files in which a desktop or Stocktake itself lists a folder.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use aho_corasick::AhoCorasick;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::restricted::RestrictedContents;
use crate::archive::Holding;
use crate::error::{Error, Result};
use crate::finding::FindingKind;
use crate::identify::Method;
use crate::output::is_earlier_output;
use crate::profile::{Catalog, Content, EXTENSION, Node, Options, RowId, RowSet, Run, Tree};
use crate::scan::{Inner, look_inside, reopen, reread};
use crate::source::{Control, HashAlgorithm, Hashers, Reader, Shared, capture};

/// These hold the names of the files beside them, and the second holds thumbnails too.
const FOLDER_LISTS: [&str; 2] = [".DS_Store", "Thumbs.db"];

#[derive(Default)]
pub(super) struct Hidden {
    /// The rows that hold restricted content, each with a phrase that says what.
    pub copies: BTreeMap<RowId, String>,
    pub unsearched: Vec<RowId>,
}

/// Whether the row is mail or an archive whose members the run may lack.
fn is_closed(row: Node, options: &Options) -> bool {
    if row.archive().is_some() {
        return !row.status().is_settled() || !options.only.is_empty();
    }
    row.findings().has(FindingKind::EmailClosed)
        || row.findings().has(FindingKind::NotOpened)
        || !matches!(Holding::by_format(row.identification()), Holding::Nothing)
        || (!options.opens_all_offered() && row.identification().method != Some(Method::Container))
}

/// Gives `look` the bytes of each row, several files at once. Each archive is gone through once.
fn look_at_each<'c, T: Send>(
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
            results
                .push((file, reopen(file, options, control).and_then(|it| look(file, it.source))));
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

fn content_of(
    inner: &Inner,
    algorithms: &[HashAlgorithm],
    control: &Control,
) -> io::Result<Content> {
    let mut content = Content { size: inner.size, modified: None, checksums: Vec::new() };
    if let Some(bytes) = inner.bytes {
        let mut hashers = Hashers::new(algorithms);
        hashers.read_all(&mut Reader::new(bytes), control)?;
        content.checksums = hashers.finish_as_bytes();
    }
    Ok(content)
}

/// Adds what is in the restricted mail and archives that the run left closed.
pub(super) fn add_closed_members(
    restricted: &mut RestrictedContents,
    catalog: &Catalog,
    run: &Run,
    control: &Control,
) -> Result<()> {
    let algorithm = catalog.algorithm.unwrap_or(HashAlgorithm::Sha256);
    let closed = catalog.within(catalog.restricted()).filter(|&row| is_closed(row, &run.options));
    let results = look_at_each(closed, &run.options, control, |row, source| {
        let mut members = Vec::new();
        look_inside(source, &row.stored_name(), &run.options, control, &mut |inner| {
            if inner.size > Some(0) {
                members.push((inner.path.to_owned(), content_of(&inner, &[algorithm], control)?));
            }
            // A document's own parts, such as its styles, are in many other documents too.
            let is_zip =
                inner.bytes.is_some_and(|it| it.read_up_to(0, 2).is_ok_and(|at| at == b"PK"));
            Ok(!is_zip || inner.path.to_lowercase().ends_with(".zip"))
        })?;
        Ok(members)
    })?;
    for (row, members) in results {
        let Some(restriction) = row.restriction() else { continue };
        for (path, content) in members.unwrap_or_default() {
            restricted.add(&content, row.id, &path, restriction);
        }
    }
    Ok(())
}

/// Searches the files outside `withheld`.
pub(super) fn search(
    restricted: &RestrictedContents,
    catalog: &Catalog,
    withheld: &RowSet,
    run: &Run,
    control: &Control,
) -> Result<Hidden> {
    let options = &run.options;
    let tree = Tree::new(catalog, &catalog.ids());
    // Any file on disk may be built on ZIP, and looking at its ends costs little beside copying it.
    let may_hide = |row: &Node| {
        is_closed(*row, options)
            || FOLDER_LISTS.contains(&row.name())
            || (row.archive().is_none()
                && (!row.is_member() || row.identification().method == Some(Method::Container)))
    };
    let rows = catalog.nodes().filter(|row| !withheld.contains(row.id)).filter(may_hide);
    let results = look_at_each(rows, options, control, |row, source| {
        if FOLDER_LISTS.contains(&row.name()) {
            return Ok((names_restricted_neighbour(row, &source, &tree)?, true));
        }
        if is_own_record(row) && restricted.is_later_than_clearing_of(row) {
            let cause =
                "Stocktake wrote it, so it may have the names and notes of restricted files";
            return Ok((Some(cause.to_owned()), true));
        }
        // The members that have rows have been judged by those.
        let listed = tree.walk(Some(row.id), |_| true).filter_map(|(id, _)| catalog.get(id));
        let listed: HashSet<_> = listed.map(|member| (member.name(), member.size())).collect();
        let mut cause = None;
        let has_seen_all =
            look_inside(source, &row.stored_name(), options, control, &mut |inner| {
                let name = inner.path.rsplit('/').next().unwrap_or_default();
                if restricted.has_size(inner.size) && !listed.contains(&(name, inner.size)) {
                    let content =
                        content_of(&inner, restricted.wanted.of_size(inner.size), control)?;
                    if let Some(found) =
                        restricted.find(&content).filter(|it| !it.is_cleared_by(row))
                    {
                        let subject = format!("{}, which is in it,", inner.path);
                        cause.get_or_insert_with(|| restricted.describe(&subject, &found));
                    }
                }
                Ok(true)
            })?;
        Ok((cause, has_seen_all))
    })?;

    let mut hidden = Hidden::default();
    for (row, result) in results {
        match result {
            Ok((Some(cause), _)) => _ = hidden.copies.insert(row.id, cause),
            Ok((None, true)) => {}
            Ok((None, false)) | Err(_) => hidden.unsearched.push(row.id),
        }
    }
    Ok(hidden)
}

/// Whether the file is a profile, or an export that was saved in the collection.
fn is_own_record(file: Node) -> bool {
    let place = file.address().place();
    Path::new(file.name()).extension().is_some_and(|extension| extension == EXTENSION)
        || place.is_some_and(|place| place.path().is_some_and(is_earlier_output))
}

/// A phrase about one of [`FOLDER_LISTS`], if it has the name of something restricted beside it.
fn names_restricted_neighbour(list: Node, bytes: &Shared, tree: &Tree) -> Result<Option<String>> {
    let kept = list.kept_by_name().map(|at| at.order);
    let mut spellings: HashMap<Vec<u8>, Node> = HashMap::default();
    for row in list.catalog().among(tree.children(list.parent_id())) {
        if row.restriction().is_some_and(|at| Some(at.order) > kept) {
            for to_bytes in [u16::to_be_bytes, u16::to_le_bytes] {
                spellings.insert(row.name().encode_utf16().flat_map(to_bytes).collect(), row);
            }
        }
    }
    spellings.remove(&Vec::new());
    let (patterns, rows): (Vec<_>, Vec<_>) = spellings.into_iter().unzip();
    if rows.is_empty() {
        return Ok(None);
    }
    let searcher = AhoCorasick::new(patterns).map_err(Error::new)?;
    let found = searcher.stream_find_iter(Reader::new(bytes)).next().transpose()?;
    let path = found.map(|found| rows[found.pattern().as_usize()].short_path());
    Ok(path.map(|path| format!("it names, and may show, the restricted {path}")))
}
