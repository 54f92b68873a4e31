//! `package`.

use std::path::PathBuf;

use clap::Args;

use super::console::{say, warn, with_file_progress};
use super::flags::{RuntimeArgs, one_of};
use crate::error::Result;
use crate::package::{BagLayout, BagRequest, BagVersion, InfoLine, Packaging};
use crate::profile::{Profile, RunId};
use crate::settings::Home;

#[derive(Args)]
pub(super) struct PackageArgs {
    profile: PathBuf,
    /// The bag's folder: a new or empty one, or an unfinished bag to resume
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// A line for bag-info.txt, such as "Source-Organization: City Archives"; may be repeated
    #[arg(long, value_name = "LABEL: VALUE", value_parser = InfoLine::parse)]
    info: Vec<InfoLine>,
    /// Copy the restricted files too, and list them in the bag
    #[arg(long)]
    include_restricted: bool,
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
    let request = BagRequest {
        folder: args.output,
        info: args.info,
        layout: args.layout,
        version: args.bagit_version,
        includes_restricted: args.include_restricted,
        renames: args.rename,
        policy: Home::locate()?.preferences()?.policy,
    };
    let profile = Profile::open(&args.profile)?;
    if args.run.is_none() {
        for warning in crate::analysis::check_none_left_behind(&profile, profile.run(None)?.id)? {
            warn(warning);
        }
    }
    let reading = args.runtime.reading();
    let packaging = with_file_progress(&reading.progress, || {
        Packaging::prepare(&profile, args.run.map(RunId), &request, &reading)
    })?;
    for warning in &packaging.warnings {
        warn(warning);
    }
    let packaged = with_file_progress(&reading.progress, || packaging.write(&reading))?;
    for warning in &packaged.warnings {
        warn(warning);
    }
    say(packaged.summary);
    Ok(())
}
