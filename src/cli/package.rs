//! `package`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::console::{print, say, warn, with_file_progress};
use super::flags::{RuntimeArgs, one_of};
use crate::analysis::{ConflictKind, Partly, Terms, check_none_left_behind};
use crate::error::Result;
use crate::package::{
    BagLayout, BagRequest, BagVersion, Checked, InfoLine, LOG_FOLDER, Packaging, Preview,
};
use crate::profile::{Profile, RunId};
use crate::settings::Home;

#[derive(Args)]
pub(super) struct PackageArgs {
    profile: PathBuf,
    /// The bag's folder: a new or empty one, or an unfinished bag to resume
    #[arg(long, short, value_name = "DIR", required_unless_present = "check")]
    output: Option<PathBuf>,
    /// Say what would go, what would not and what must be settled, and write nothing
    #[arg(long)]
    check: bool,
    /// A line for bag-info.txt, such as "Source-Organization: City Archives"; may be repeated
    #[arg(long, value_name = "LABEL: VALUE", value_parser = InfoLine::parse)]
    info: Vec<InfoLine>,
    /// Copy the restricted files too, and list them in the bag
    #[arg(long)]
    include_restricted: bool,
    /// Leave out whatever is, or may be, a copy of a restricted file
    #[arg(long, conflicts_with = "include_restricted")]
    withhold_copies: bool,
    /// Where only part of an archive or a mailbox is cleared, bag those members as files
    #[arg(long)]
    unpack: bool,
    /// Where only part of an archive or a mailbox is cleared, leave out all of it
    #[arg(long, conflicts_with = "unpack")]
    withhold_archives: bool,
    /// Where your own log goes, with the names and notes of what is left out [default: beside the
    /// profile]
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Where the reports and the PREMIS go
    #[arg(long, default_value = "standard", value_parser = one_of(BagLayout::ALL.into_iter(), BagLayout::key))]
    layout: BagLayout,
    /// 0.97 leaves a % in a name as it is, which some validators need
    #[arg(long, value_name = "N", default_value = "1.0")]
    #[arg(value_parser = one_of(BagVersion::ALL.into_iter(), BagVersion::key))]
    bagit_version: BagVersion,
    /// Give safe names to the copies of files whose names some system cannot hold
    #[arg(long)]
    rename: bool,
    /// Which of the profile's runs [default: the latest]
    #[arg(long, value_name = "N")]
    run: Option<u32>,
    #[command(flatten)]
    runtime: RuntimeArgs,
}

pub(super) fn package(args: PackageArgs) -> Result<()> {
    let partly = match (args.unpack, args.withhold_archives) {
        (true, _) => Partly::Unpack,
        (false, true) => Partly::Withhold,
        (false, false) => Partly::Ask,
    };
    let home = Home::locate()?;
    let request = BagRequest {
        folder: args.output.unwrap_or_default(),
        info: args.info,
        layout: args.layout,
        version: args.bagit_version,
        terms: Terms {
            includes_restricted: args.include_restricted,
            withholds_copies: args.withhold_copies,
            partly,
        },
        log: args.log,
        spare_log_folder: home.folder().join(LOG_FOLDER),
        renames: args.rename,
        policy: home.preferences()?.policy,
    };
    let profile = Profile::open(&args.profile)?;
    if args.run.is_none() {
        for warning in check_none_left_behind(&profile, profile.run(None)?.id)? {
            warn(warning);
        }
    }
    let reading = args.runtime.reading();
    let checked = with_file_progress(&reading.progress, || {
        Checked::new(&profile, args.run.map(RunId), &request, &reading)
    })?;
    let preview = &checked.preview;
    for warning in &preview.warnings {
        warn(warning);
    }
    if args.check {
        // A closed pipe must not hide a conflict.
        let printed = print(describe(preview, &args.profile));
        return preview.check_is_clear().and(printed);
    }
    if !preview.conflicts.is_empty() {
        describe(preview, &args.profile).into_iter().for_each(say);
    }
    let packaged = with_file_progress(&reading.progress, || {
        Packaging::prepare(checked, &request, &reading)?.write(&reading)
    })?;
    for warning in &packaged.warnings {
        warn(warning);
    }
    say(packaged.summary);
    Ok(())
}

/// Each conflict, the ways to settle each kind, and the totals.
fn describe(preview: &Preview, profile: &Path) -> Vec<String> {
    let mark = format!("stocktake mark {} PATH --decision", profile.display());
    let mut lines = Vec::new();
    for conflicts in preview.conflicts.chunk_by(|a, b| a.kind == b.kind) {
        let kind = conflicts[0].kind;
        lines.push(format!("{}:", kind.heading()));
        for conflict in conflicts {
            lines.push(format!("  {}: {}", conflict.path, conflict.cause));
        }
        let ways = match kind {
            ConflictKind::Copy => [
                "To withhold them all, add --withhold-copies.".to_owned(),
                format!("To withhold one, or clear it by name: {mark} restrict, or keep"),
            ],
            ConflictKind::Partly => [
                "To bag the cleared members as files, add --unpack.".to_owned(),
                format!("To leave out the whole, add --withhold-archives, or: {mark} exclude"),
            ],
            ConflictKind::Closed => [
                "To bag the cleared members, scan again with archives and email opened.".to_owned(),
                format!("To leave out the whole, add --withhold-archives, or: {mark} exclude"),
            ],
            ConflictKind::Placeholder => [
                "To bag the files, download them and scan again.".to_owned(),
                format!("To leave out a placeholder, or bag it as it is: {mark} exclude, or keep"),
            ],
        };
        lines.extend(ways);
        lines.push(String::new());
    }
    for (label, amount) in preview.totals() {
        lines.push(format!("{label:13} {amount}"));
    }
    lines
}
