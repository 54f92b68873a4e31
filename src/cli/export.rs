//! `export`.

use std::path::PathBuf;

use super::args::ExportArgs;
use super::console::{self, say};
use crate::error::Result;
use crate::profile::filter::Filter;
use crate::profile::{Profile, RunId, RunState};
use crate::report::Selection;

/// Reads one run of each profile, and hands the rows that pass to `work`.
pub(super) fn with_selections<T>(
    paths: &[PathBuf],
    run: Option<RunId>,
    filter: &Filter,
    work: impl FnOnce(&[Selection]) -> Result<T>,
) -> Result<T> {
    let profiles: Vec<_> = paths.iter().map(|path| Profile::open(path)).collect::<Result<_>>()?;
    let selections: Vec<_> =
        profiles.iter().map(|profile| Selection::read(profile, run, filter)).collect::<Result<_>>()?;
    for unfinished in selections.iter().filter(|selection| selection.run.state == RunState::Unfinished) {
        say(format_args!(
            "warning: {}: the run is not finished; stocktake resume finishes it",
            unfinished.profile.path().display()
        ));
    }
    work(&selections)
}

pub(super) fn export(args: ExportArgs) -> Result<()> {
    let (filter, export) = (args.rows.filter()?, args.output.export(args.rows.policy()?)?);
    with_selections(&args.rows.profiles, args.rows.run(), &filter, |selections| {
        console::write_to(args.output.output.as_deref(), |out| export.write(selections, out).map(drop))
    })
}
