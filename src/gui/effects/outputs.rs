//! Writing exports, reports and other files.

use std::path::{Path, PathBuf};

use super::paths::parse_typed_paths;
use super::{Controller, finish_with};
use crate::analysis::{Query, Selection};
use crate::error::{Error, InFile, Result};
use crate::export::{Layout, read_template};
use crate::gui::state::{Content, Notice, Output};
use crate::profile::{Profile, RunId, check_output, check_outside_roots, check_target};
use crate::settings::Policy;
use crate::sheet::CsvStyle;
use crate::text;

impl Controller {
    pub(super) fn write_output(&mut self, mut output: Output) {
        let mut runs = Vec::new();
        // The files of every open collection are kept, whichever one the output is about.
        let mut open_profiles = Vec::new();
        let mut roots = Vec::new();
        for tab in &self.state.tabs {
            open_profiles.extend(tab.path.clone());
            roots.extend(tab.setup.roots.iter().cloned());
            if output.tabs.contains(&tab.id)
                && let Some(path) = &tab.path
                && let Some(snapshot) = &tab.results.snapshot
            {
                runs.push((path.clone(), snapshot.run.id));
            }
        }
        if let Content::BagCheck(check) = &output.content {
            roots.push(check.root.clone());
        }
        self.spawn_with_status(format!("Writing {}…", output.file_name()), move || {
            let typed = parse_typed_paths(&output.path).pop().unwrap_or_default();
            let path =
                std::path::absolute(typed).map_err(|_| Error::new("Give the file a name."))?;
            crate::output::check_not_an_input(&path, output.template.as_slice())?;
            check_outside_roots(&path, &roots)?;
            for profile in open_profiles.iter().filter_map(|path| Profile::open(path).ok()) {
                check_output(&path, &profile)?;
            }
            if !output.exists && path.is_file() {
                output.exists = true;
                return finish_with(|controller| controller.open_output_dialog(output));
            }
            check_target(&path)?;
            let summary = write(output, &runs, &path)?;
            let text = format!("{summary} to {}.", path.display());
            let notice = Notice { text, is_error: false, file: Some(path) };
            finish_with(|controller| controller.state.notify(notice))
        });
    }
}

/// Returns what was done, as in "Exported 3 rows".
fn write(output: Output, runs: &[(PathBuf, RunId)], path: &Path) -> Result<String> {
    let mut profiles = Vec::new();
    for (profile_path, run) in runs {
        profiles.push((Profile::open(profile_path)?, *run));
    }
    let query = if output.only_shown { output.query } else { Query::default() };
    let select = |policy: &Policy| -> Result<Vec<Selection>> {
        profiles.iter().map(|(profile, run)| query.read(profile, Some(*run), policy)).collect()
    };
    match output.content {
        Content::Export(mut export) => {
            export.layout = match &output.template {
                Some(template) => read_template(template)?,
                None => Layout::Columns(output.columns),
            };
            let rows = export.write_file(&select(&export.policy)?, path)?;
            Ok(format!("Exported {}", text::counted(rows, "row")))
        }
        Content::Report(report) => {
            report.write_file(&select(&report.policy)?, path)?;
            Ok("Saved the report".to_owned())
        }
        Content::Changes(comparison) => {
            let style = CsvStyle { bom: true, ..CsvStyle::default() };
            crate::output::write_file(path, |out| comparison.write_csv(out, style))?;
            Ok(format!("Exported {}", text::counted(comparison.changes.len() as u64, "change")))
        }
        Content::BagCheck(check) => {
            let style = CsvStyle { bom: true, ..CsvStyle::default() };
            crate::output::write_file(path, |out| check.write_csv(out, style, true))?;
            Ok("Saved the check".to_owned())
        }
        Content::Skeleton(draft) => {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let bytes = draft.skeleton(&stem).in_file(path)?;
            crate::output::write_file(path, |out| Ok(out.write_all(&bytes)?))?;
            Ok("Saved the skeleton".to_owned())
        }
    }
}
