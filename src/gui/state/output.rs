//! A file that is about to be written: what goes in it, and where it goes.

use std::path::{Path, PathBuf};

use super::{Tab, TabId};
use crate::analysis::Query;
use crate::analysis::compare::Comparison;
use crate::bag::Check;
use crate::export::{Export, ExportFormat};
use crate::gui::derived::PtrEq;
use crate::profile::Field;
use crate::report::{Report, ReportFormat, ReportKind};
use crate::settings::Policy;
use crate::signature::draft::Finished;

#[derive(Clone)]
pub(in crate::gui) enum Content {
    Export(Export),
    Report(Report),
    Changes(PtrEq<Comparison>),
    BagCheck(PtrEq<Check>),
    Skeleton(Box<Finished>),
}

#[derive(Clone)]
pub(in crate::gui) struct Output {
    pub content: Content,
    /// As typed.
    pub path: String,
    /// The file is there already, and the user has been told. Saving now replaces it.
    pub exists: bool,
    /// The profiles whose rows are written.
    pub tabs: Vec<TabId>,
    pub query: Query,
    /// Whether `query` applies. Otherwise every row is written.
    pub only_shown: bool,
    pub columns: Vec<Field>,
    /// A DROID export template, which is used in place of `columns`.
    pub template: Option<PathBuf>,
}

impl Output {
    fn new(content: Content, file_name: String) -> Self {
        Self {
            content,
            path: documents_folder().join(file_name).display().to_string(),
            exists: false,
            tabs: Vec::new(),
            query: Query::default(),
            only_shown: true,
            columns: Field::DROID_COLUMNS.to_vec(),
            template: None,
        }
    }

    fn with_rows_of(self, tab: &Tab) -> Self {
        Self { tabs: vec![tab.id], query: tab.query_on_show(), ..self }
    }

    pub fn export(tab: &Tab, policy: Policy) -> Self {
        let content = Content::Export(Export { policy, ..Export::default() });
        Self::new(content, format!("{}.csv", tab.name())).with_rows_of(tab)
    }

    pub fn report(tab: &Tab, policy: Policy) -> Self {
        let content = Content::Report(Report { policy, ..Report::default() });
        Self::new(content, format!("{} report.html", tab.name())).with_rows_of(tab)
    }

    /// The report of the extents that the overview shows.
    pub fn extents(tab: &Tab, policy: Policy) -> Self {
        let content = Content::Report(Report {
            kind: ReportKind::Extents,
            format: ReportFormat::Csv,
            policy,
            extents: tab.extents.options,
            ..Report::default()
        });
        Self::new(content, format!("{} extents.csv", tab.name())).with_rows_of(tab)
    }

    pub fn changes(tab: &Tab, comparison: PtrEq<Comparison>) -> Self {
        Self::new(Content::Changes(comparison), format!("{} changes.csv", tab.name()))
    }

    pub fn bag_check(check: PtrEq<Check>) -> Self {
        let file_name = format!("{} check.csv", check.root.name().text);
        Self::new(Content::BagCheck(check), file_name)
    }

    pub fn skeleton(draft: Box<Finished>) -> Self {
        let extension = draft.binary.formats.iter().find_map(|entry| entry.extensions.first());
        let file_name = format!("skeleton.{}", extension.map_or("bin", String::as_str));
        Self::new(Content::Skeleton(draft), file_name)
    }

    pub fn file_name(&self) -> String {
        Path::new(&self.path).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The extension of the chosen format, where there is a choice.
    pub fn format_extension(&self) -> Option<&'static str> {
        match &self.content {
            Content::Export(export) => Some(export.format.extension()),
            Content::Report(report) => Some(report.format.extension()),
            Content::Changes(_) | Content::BagCheck(_) | Content::Skeleton(_) => None,
        }
    }

    /// Also chooses the format that the extension stands for: `.xlsx` means a workbook.
    pub fn set_path(&mut self, path: String) {
        self.path = path;
        self.exists = false;
        let path = Path::new(self.path.trim());
        match &mut self.content {
            Content::Export(export) => {
                // Formats may share an extension, so a choice that fits the name is kept.
                if path.extension().is_some_and(|typed| typed != export.format.extension()) {
                    export.format = ExportFormat::guess(path).unwrap_or(export.format);
                }
            }
            Content::Report(report) => {
                report.format = ReportFormat::guess(path).unwrap_or(report.format);
            }
            Content::Changes(_) | Content::BagCheck(_) | Content::Skeleton(_) => {}
        }
    }
}

pub(super) fn documents_folder() -> PathBuf {
    match directories::UserDirs::new() {
        Some(folders) => folders.document_dir().unwrap_or(folders.home_dir()).to_owned(),
        None => PathBuf::new(),
    }
}
