//! `scan --files-from LIST --format jsonl` in the middle of a pipeline.
//!
//! Each result is written as soon as it is ready, while more paths may still be arriving. Nothing
//! is stored, so there is no summary.

use std::io::Write;

use super::Outcome;
use super::console::{self, warn};
use crate::error::Result;
use crate::export::json_line;
use crate::identify::Identifier;
use crate::profile::Options;
use crate::scan::{AddressedSink, Examiner, ScanRuntime, Walk};
use crate::signature::SignatureSet;
use crate::source::Place;

pub(super) fn scan_to_stdout(
    roots: impl Iterator<Item = Result<Place>>,
    options: &Options,
    signatures: &SignatureSet,
    runtime: &ScanRuntime,
) -> Result<Outcome> {
    let identifier = Identifier::load(signatures)?;
    for warning in identifier.warnings() {
        warn(warning);
    }
    let sink = AddressedSink::new(|address, record| {
        let mut out = console::stdout();
        out.write_all(&json_line(address, record)?)?;
        out.flush()?;
        Ok(())
    });

    // An error in reading the list ends the walk. It is returned only after the results of the
    // paths before it have been written.
    let mut list_error = None;
    let roots_until_error = roots.map_while(|root| match root {
        Ok(place) => Some(place),
        Err(error) => {
            list_error = Some(error);
            None
        }
    });
    {
        // The examiner borrows the sink, so it must be dropped before the sink is finished.
        let examiner = Examiner::new(&identifier, options, &sink, &runtime.monitor)?;
        Walk::new(&examiner, runtime).run(roots_until_error)?;
    }
    console::unless_closed(sink.finish())?;
    if let Some(error) = list_error {
        return Err(error);
    }
    if runtime.monitor.progress().unreadable > 0 {
        return Ok(Outcome::Incomplete);
    }
    Ok(Outcome::Done)
}
