//! Writes rows in each export format.

mod headings;
mod lines;
mod long_text;
mod manifest;
mod siegfried;
mod table;
mod template;
mod xlsx;

use std::io::Write;
use std::path::Path;

pub(crate) use lines::json_line;
pub(crate) use template::{Layout, read_template};

use crate::analysis::Selection;
use crate::error::Result;
use crate::settings::Policy;
use crate::sheet::CsvStyle;

/// A kind of export file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// DROID's CSV.
    #[default]
    Csv,
    /// An Excel workbook, with a summary and a sheet for each kind of problem.
    Xlsx,
    /// DROID's JSON.
    Json,
    /// One JSON object to a line, with evidence and findings.
    JsonLines,
    /// Siegfried's JSON.
    SiegfriedJson,
    /// Checksums, as `sha256sum -c` reads them.
    Manifest,
}

impl ExportFormat {
    /// Not derived, because a derive would add to the public interface.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        [Self::Csv, Self::Xlsx, Self::Json, Self::JsonLines, Self::SiegfriedJson, Self::Manifest]
            .into_iter()
    }

    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Json => "json",
            Self::JsonLines => "jsonl",
            Self::SiegfriedJson => "siegfried-json",
            Self::Manifest => "manifest",
        }
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Csv => "CSV, as DROID writes it",
            Self::Xlsx => "Excel workbook",
            Self::Json => "JSON, as DROID writes it",
            Self::JsonLines => "JSON Lines, with evidence",
            Self::SiegfriedJson => "JSON, as Siegfried writes it",
            Self::Manifest => "Checksum manifest",
        }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Json | Self::SiegfriedJson => "json",
            Self::JsonLines => "jsonl",
            Self::Manifest => "sha256",
        }
    }

    /// The format that a file's name suggests.
    pub(crate) fn guess(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "ndjson" => Some(Self::JsonLines),
            "manifest" => Some(Self::Manifest),
            extension => Self::all().find(|format| format.extension() == extension),
        }
    }
}

/// How to write an export.
#[derive(Debug, Clone, Default)]
pub(crate) struct Export {
    pub format: ExportFormat,
    /// A file with several formats is repeated, instead of having further columns.
    pub row_per_format: bool,
    pub layout: Layout,
    pub csv: CsvStyle,
    /// For the workbook's sheet of formats outside it.
    pub policy: Policy,
    /// Write a manifest even if it leaves files out.
    pub partial_manifest: bool,
}

impl Export {
    /// Returns how many files and folders were written.
    pub fn write(&self, selections: &[Selection], out: &mut (dyn Write + Send)) -> Result<u64> {
        match self.format {
            ExportFormat::Csv => table::write_csv(self, selections, out),
            ExportFormat::Json => table::write_json(self, selections, out),
            ExportFormat::Xlsx => xlsx::write(self, selections, out, xlsx::ROWS_IN_A_SHEET),
            ExportFormat::JsonLines => lines::write_json_lines(selections, out),
            ExportFormat::SiegfriedJson => siegfried::write(selections, out),
            ExportFormat::Manifest => {
                return manifest::write(selections, self.partial_manifest, out);
            }
        }?;
        Ok(selections.iter().map(|selection| selection.rows.len() as u64).sum())
    }

    pub fn write_file(&self, selections: &[Selection], path: &Path) -> Result<u64> {
        crate::profile::check_target(path)?;
        crate::output::write_file(path, |out| self.write(selections, out))
    }
}
