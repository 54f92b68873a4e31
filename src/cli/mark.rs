//! `mark`.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::console::{print, say, warn, with_file_progress};
use super::flags::one_of;
use super::summary;
use crate::analysis::{Concern, DecisionTotals, Query, Selection, mark_rows, surplus_copies};
use crate::bag::Progress;
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::extract::MemberAddress;
use crate::profile::filter::Filter;
use crate::profile::{
    Catalog, Decision, Identity, Losses, MarkEdit, Node, PathLookup, Profile, Reach, RowId, RowSet,
    RunId, parse_tag,
};
use crate::scan::{follow_marks, remember_contents};
use crate::settings::{Home, Policy};
use crate::source::Control;
use crate::text;

#[derive(Args)]
pub(super) struct MarkArgs {
    profile: PathBuf,
    /// Files, folders, or members such as box.zip!/a.pdf. With a filter: where to look
    #[arg(value_name = "PATH")]
    paths: Vec<OsString>,
    /// Mark the files that match this filter; may be repeated. Folders are marked only by a filter
    /// on "type"
    #[arg(long, value_name = "EXPR")]
    filter: Vec<String>,
    /// Take files that match any one --filter, instead of all of them
    #[arg(long)]
    any: bool,
    /// Mark the files with this problem, such as system-file
    #[arg(long, value_name = "KIND", value_parser = one_of(Concern::choices(), Concern::key))]
    problem: Option<Concern>,
    /// Mark all but one copy of each duplicate. A copy that has a decision is left alone
    #[arg(long)]
    surplus_copies: bool,
    /// Which run to look in [default: the latest]
    #[arg(long, value_name = "N")]
    run: Option<u32>,
    /// All that is in a folder inherits its decision; none takes a decision away
    #[arg(long, value_name = "D", value_parser = decision_choice())]
    decision: Option<MarkEdit>,
    /// Add a tag; may be repeated
    #[arg(long, value_name = "T", value_parser = parse_tag, allow_hyphen_values = true)]
    tag: Vec<String>,
    /// Remove a tag; may be repeated
    #[arg(long, value_name = "T", value_parser = parse_tag, allow_hyphen_values = true)]
    untag: Vec<String>,
    /// Replace the note; "" removes it
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
}

fn decision_choice() -> impl clap::builder::TypedValueParser<Value = MarkEdit> {
    use clap::builder::TypedValueParser;
    let choices = Decision::ALL.into_iter().map(Some).chain([None]);
    one_of(choices, |decision| decision.map_or("none", Decision::key)).map(MarkEdit::Decide)
}

impl MarkArgs {
    fn edits(&self) -> Vec<MarkEdit> {
        let mut edits = Vec::from_iter(self.decision.clone());
        edits.extend(self.untag.iter().cloned().map(MarkEdit::RemoveTag));
        edits.extend(self.tag.iter().cloned().map(MarkEdit::AddTag));
        edits.extend(self.note.clone().map(MarkEdit::SetNote));
        edits
    }

    fn searches(&self) -> bool {
        !self.filter.is_empty() || self.problem.is_some() || self.surplus_copies
    }
}

pub(super) fn mark(args: MarkArgs) -> Result<()> {
    let edits = args.edits();
    let names_rows = args.searches() || !args.paths.is_empty();
    if names_rows && edits.is_empty() {
        return Err(Error::usage(
            "say what to mark them with: --decision, --tag, --untag or --note",
        ));
    }
    if !names_rows && !edits.is_empty() {
        return Err(Error::usage(
            "say what to mark: a PATH, --filter, --problem or --surplus-copies",
        ));
    }
    let query = Query { concern: args.problem, ..Filter::parse(&args.filter, args.any)?.into() };
    let control = Control::default();
    if names_rows {
        // A filter on marks must see them where they belong.
        follow_marks(&args.profile, &control)?;
    }
    let profile = Profile::open(&args.profile)?;
    let mut selection = Selection::read(&profile, args.run.map(RunId), &Filter::default())?;
    summary::warn_if_incomplete(&selection);
    if names_rows {
        let rows = rows_to_mark(&args, &query, &selection)?.to_vec();
        let reach = if args.searches() { query.reach() } else { Reach::ByName };
        let marked = mark_rows(&args.profile, &selection.catalog, &rows, &edits, reach)?;
        say(format_args!(
            "Found {}, and changed the marks of {}.",
            text::counted(rows.len() as u64, "item"),
            text::count(marked.step.changed as u64)
        ));
        for warning in marked.warnings {
            warn(warning);
        }
        let progress = Progress::default();
        progress.begin("Computing checksums, so that the marks follow their files", 0, 0);
        with_file_progress(&progress, || {
            remember_contents(&args.profile, &marked.catalog, &control)
        })?;
        selection.catalog = Arc::new(marked.catalog);
    }
    print_totals(&selection)
}

fn rows_to_mark(args: &MarkArgs, query: &Query, selection: &Selection) -> Result<RowSet> {
    let Selection { profile, catalog, .. } = selection;
    let mut named = RowSet::default();
    let mut lookup = None;
    for path in &args.paths {
        let lookup = lookup.get_or_insert_with(|| PathLookup::new(catalog));
        for id in rows_at(catalog, lookup, path).in_file(Path::new(path))? {
            named.insert(id);
        }
    }
    if !args.searches() {
        return Ok(named);
    }
    let control = Control::default();
    let needs_policy = args.problem == Some(Concern::OutsidePolicy);
    let policy =
        if needs_policy { Home::locate()?.preferences()?.policy } else { Policy::default() };
    let mut rows = query.select(profile, catalog, &policy, &control)?;
    if !args.paths.is_empty() {
        catalog.retain(&mut rows, &control, |node| {
            node.lineage().any(|above| named.contains(above.id))
        })?;
    }
    if args.surplus_copies {
        return surplus_copies(profile, catalog, &rows, &control);
    }
    Ok(query.rows_to_mark(catalog, &rows))
}

/// The path is tried as it was typed too, because the profile may be from another system.
fn rows_at(catalog: &Catalog, lookup: &mut PathLookup, path: &OsStr) -> Result<Vec<RowId>> {
    let mut spellings = MemberAddress::parse(path).whole_paths()?;
    spellings.push(path.as_encoded_bytes().to_vec());
    for spelling in spellings {
        let rows = lookup.rows_at(&Identity::of_path(&spelling));
        if !rows.is_empty() {
            return told_apart(catalog, rows, path);
        }
    }
    let message = format!("run {} has no such file or folder; nothing was marked", catalog.run.0);
    Err(Error::of_kind(ErrorKind::NotFound, message))
}

/// `box.zip!/a.txt` can be both a member and a file in a folder named `box.zip!`. The schemes that
/// start a URI, or a member's FILE_PATH, say which is meant.
fn told_apart(catalog: &Catalog, rows: Vec<RowId>, typed: &OsStr) -> Result<Vec<RowId>> {
    let uri = |id: &RowId| catalog.get(*id).map(|row| row.address().uri()).unwrap_or_default();
    let mut uris: Vec<_> = rows.iter().map(uri).collect();
    uris.dedup();
    if uris.len() < 2 {
        return Ok(rows);
    }
    if let Some(depth) = MemberAddress::stated_depth(typed) {
        let has_depth =
            |row: &Node| row.lineage().skip(1).filter(|at| !at.is_folder()).count() == depth;
        let meant: Vec<_> = catalog.among(&rows).filter(has_depth).map(|row| row.id).collect();
        if !meant.is_empty() {
            return Ok(meant);
        }
    }
    let uris = uris.join(" or ");
    Err(Error::usage(format!("that could mean {uris}; give one of those. Nothing was marked")))
}

fn print_totals(selection: &Selection) -> Result<()> {
    let mut totals = DecisionTotals::default();
    for node in selection.nodes().filter(|node| !node.is_folder() && !node.is_member()) {
        totals.add(node);
    }
    let width = totals.rows().map(|(label, _)| label.len()).max().unwrap_or(0);
    print(totals.rows().map(|(label, sizes)| {
        let files = text::counted(sizes.count, "file");
        format!("{label:width$}  {files} ({})", text::size(sizes.bytes))
    }))?;
    let losses = Losses::of(selection.profile, &selection.catalog, &Control::default())?;
    for warning in losses.warnings().into_iter().chain(selection.catalog.marks_without_rows()) {
        warn(warning);
    }
    summary::ask_to_look_again(selection);
    let profile = selection.profile.path().display();
    if losses.may_lose_files() {
        say(format_args!(
            "To list the last copies: stocktake export {profile} --filter \"last_copy = true\""
        ));
    }
    Ok(())
}
