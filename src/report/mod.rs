//! Reports: the collection report, extents, and DROID's breakdowns.
//!
//! `collection`, `extents` and `breakdown` turn selections into the blocks of a [`Document`], which
//! `html`, `pdf` and `plain` write out. So every format of a report has the same content. The
//! exceptions are `droid_xml`, which has DROID's own structure, and the CSV of extents.

mod breakdown;
mod collection;
mod document;
mod droid_xml;
mod extents;
mod grouping;
mod html;
mod pdf;
mod plain;
mod risk;

use std::io::Write;
use std::path::Path;

use strum::IntoEnumIterator;

use crate::analysis::{Clearance, ClearedRows, ExtentOptions, Extents, Selection};
use crate::error::{Error, Result};
use crate::settings::Policy;
use crate::sheet::CsvStyle;
use crate::source::Control;
use breakdown::Breakdown;
use document::{Block, Document};

/// Which report to make.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum ReportKind {
    /// For a manager or a donor.
    #[default]
    Collection,
    /// For a catalogue: what each folder holds.
    Extents,
    /// One of DROID's reports, by itself.
    Breakdown(Breakdown),
    /// All of DROID's reports together.
    Comprehensive,
}

impl ReportKind {
    /// In the order that they are offered in.
    pub fn all() -> impl Iterator<Item = Self> {
        let breakdowns = Breakdown::iter().map(Self::Breakdown);
        [Self::Collection, Self::Extents, Self::Comprehensive].into_iter().chain(breakdowns)
    }

    /// As typed on the command line.
    pub fn key(self) -> &'static str {
        match self {
            Self::Collection => "collection",
            Self::Extents => "extents",
            Self::Comprehensive => "comprehensive",
            Self::Breakdown(breakdown) => breakdown.key(),
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Collection => "Collection report",
            Self::Extents => "Extents",
            Self::Comprehensive => "Comprehensive breakdown",
            Self::Breakdown(breakdown) => breakdown.title(),
        }
    }

    /// Finds a report by its key, or by its title, which is DROID's name for it.
    pub fn parse(name: &str) -> Result<Self> {
        for kind in Self::all() {
            if kind.key().eq_ignore_ascii_case(name) || kind.title().eq_ignore_ascii_case(name) {
                return Ok(kind);
            }
        }
        let keys: Vec<_> = Self::all().map(Self::key).collect();
        let keys = keys.join(", ");
        Err(Error::usage(format!("\"{name}\" is not a report; the reports are {keys}")))
    }

    pub fn is_from_droid(self) -> bool {
        self.breakdowns().is_some()
    }

    /// The breakdowns that the report is made of. `None` if it is not one of DROID's reports.
    fn breakdowns(self) -> Option<Vec<Breakdown>> {
        match self {
            Self::Collection | Self::Extents => None,
            Self::Breakdown(breakdown) => Some(vec![breakdown]),
            Self::Comprehensive => Some(Breakdown::iter().collect()),
        }
    }
}

/// The type of file that a report is written as.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum ReportFormat {
    #[default]
    Html,
    Pdf,
    Csv,
    Text,
    /// DROID's report XML, for DROID's reports only.
    Xml,
}

impl ReportFormat {
    pub const ALL: [Self; 5] = [Self::Html, Self::Pdf, Self::Csv, Self::Text, Self::Xml];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Html => "html",
            Self::Pdf => "pdf",
            Self::Csv => "csv",
            Self::Text => "txt",
            Self::Xml => "xml",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Html => "Web page",
            Self::Pdf => "PDF",
            Self::Csv => "CSV",
            Self::Text => "Text",
            Self::Xml => "DROID Report XML",
        }
    }

    /// Finds a format by its extension, or by its label, which is DROID's name for it.
    pub fn parse(name: &str) -> Result<Self> {
        for format in Self::ALL {
            if format.extension().eq_ignore_ascii_case(name)
                || format.label().eq_ignore_ascii_case(name)
            {
                return Ok(format);
            }
        }
        Err(Error::usage(format!(
            "\"{name}\" is not a type of report; the types are html, pdf, csv, txt and xml"
        )))
    }

    /// The format that a file's extension stands for.
    pub fn guess(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        Self::parse(extension).ok()
    }
}

/// How to write a report.
#[derive(Debug, Clone, Default)]
pub(crate) struct Report {
    pub kind: ReportKind,
    pub format: ReportFormat,
    pub policy: Policy,
    pub extents: ExtentOptions,
    /// Whether the CSV of extents has ArchivesSpace's headings.
    pub for_archivesspace: bool,
    /// For the archivist alone: whole paths, and except in extents, the rows that are withheld.
    pub is_full: bool,
    /// As DROID's reports have, for the scripts that read them.
    pub has_whole_paths: bool,
}

/// What a report is made from.
#[derive(Default)]
struct Subject<'a> {
    selections: Vec<Selection<'a>>,
    /// Sentences that count what the selections lack.
    left_out: Vec<String>,
    /// Only for that report.
    extents: Extents,
}

impl<'a> Subject<'a> {
    fn add(&mut self, rows: ClearedRows<'a>) {
        let (selection, left_out) = rows.into_parts();
        self.selections.push(selection);
        self.left_out.extend(left_out);
    }
}

impl Report {
    /// Writes one report that covers what may leave of `selections`.
    pub fn write(&self, selections: &[Selection], out: &mut dyn Write) -> Result<()> {
        let control = Control::default();
        let mut subject = Subject::default();
        if self.is_full && self.kind != ReportKind::Extents {
            subject.selections = selections.to_vec();
            return self.write_subject(&subject, out);
        }
        let clearances = Clearance::of_each(selections, self.extents.terms(), &control)?;
        for (selection, clearance) in selections.iter().zip(&clearances) {
            let mut cleared = clearance.rows_to_report(selection);
            if self.is_full || self.has_whole_paths {
                cleared.give_whole_paths(clearance);
            }
            if self.kind == ReportKind::Extents {
                let (named, rows) = (&cleared.selection().catalog, selection.rows.iter().copied());
                subject.extents.append(Extents::of(
                    named,
                    clearance,
                    rows,
                    self.extents,
                    &control,
                )?);
            }
            if self.is_full {
                subject.selections.push(selection.clone());
            } else {
                subject.add(cleared);
            }
        }
        self.write_subject(&subject, out)
    }

    /// Writes the collection report, or one of DROID's, of rows that have been cleared already.
    pub fn write_cleared(&self, rows: ClearedRows, out: &mut dyn Write) -> Result<()> {
        let mut subject = Subject::default();
        subject.add(rows);
        self.write_subject(&subject, out)
    }

    fn write_subject(&self, subject: &Subject, out: &mut dyn Write) -> Result<()> {
        let selections = &subject.selections[..];
        match self.format {
            ReportFormat::Html => html::write(&self.document(subject)?, out),
            ReportFormat::Pdf => pdf::write(&self.document(subject)?, out),
            ReportFormat::Csv if self.kind == ReportKind::Extents => {
                if self.for_archivesspace {
                    extents::write_for_archivesspace(&subject.extents, out)
                } else {
                    extents::write_csv(&subject.extents, out)
                }
            }
            ReportFormat::Csv => {
                // Without a byte order mark, Excel does not read the file as UTF-8.
                let style = CsvStyle { bom: true, ..CsvStyle::default() };
                plain::write_csv(&self.document(subject)?, out, style)
            }
            ReportFormat::Text => plain::write_text(&self.document(subject)?, out),
            ReportFormat::Xml => {
                let Some(breakdowns) = self.kind.breakdowns() else {
                    let name = self.kind.key();
                    return Err(Error::usage(format!(
                        "the {name} report has no XML form; choose one of DROID's reports"
                    )));
                };
                droid_xml::write(self.kind.title(), &breakdowns, selections, &subject.left_out, out)
            }
        }
    }

    pub fn write_file(&self, selections: &[Selection], path: &Path) -> Result<()> {
        crate::profile::check_target(path)?;
        crate::output::write_file(path, |out| self.write(selections, out))
    }

    /// The report's content, followed by a statement of what each profile covers.
    fn document(&self, subject: &Subject) -> Result<Document> {
        let selections = &subject.selections[..];
        let mut blocks = match self.kind.breakdowns() {
            Some(breakdowns) => breakdown::blocks(&breakdowns, selections),
            None if self.kind == ReportKind::Extents => {
                extents::blocks(selections, &subject.extents, self.extents)
            }
            None => collection::blocks(selections, &self.policy)?,
        };
        // Extents count what is left out in their own way.
        if self.kind != ReportKind::Extents && !subject.left_out.is_empty() {
            let place = if self.kind.is_from_droid() { 1 } else { 2 };
            let text =
                format!("{} They are in no figure or list here.", subject.left_out.join(" "));
            blocks.insert(place, Block::paragraph(text));
        }
        blocks.push(Block::heading("What was scanned"));
        let mut profile_names = Vec::new();
        for selection in selections {
            blocks.push(Block::Facts(selection.statement()?));
            profile_names.push(selection.profile.name());
        }
        Ok(Document { title: self.kind.title().into(), subtitle: profile_names.join(", "), blocks })
    }
}
