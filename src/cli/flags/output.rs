//! The flags that say where results are written, and in what form.

use std::path::{Path, PathBuf};

use clap::Args;

use super::values::one_of;
use crate::cli::console::warn;
use crate::error::Result;
use crate::export::{Export, ExportFormat, Layout, read_template};
use crate::profile::Field;
use crate::settings::Policy;
use crate::sheet::CsvStyle;

// For `scan` and `export`.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct OutputArgs {
    /// Write here, instead of to standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format to write [default: from the output's name, or csv]
    #[arg(long, value_name = "F", value_parser = one_of(ExportFormat::all(), ExportFormat::key))]
    pub format: Option<ExportFormat>,
    /// Repeat a file's row for each of its formats, instead of adding columns
    #[arg(long)]
    row_per_format: bool,
    /// Do not put an apostrophe before CSV cells that a spreadsheet would run as formulas
    #[arg(long)]
    verbatim: bool,
    /// Only these columns, such as FILE_PATH,PUID
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = Field::from_heading)]
    columns: Option<Vec<Field>>,
    #[arg(help = extra_columns_help())]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = Field::from_heading)]
    extra: Vec<Field>,
    /// Take the columns from one of DROID's export templates
    #[arg(long, value_name = "FILE", conflicts_with_all = ["columns", "extra"])]
    pub template: Option<PathBuf>,
    /// Write just the 18 headings that demystify knows; a file with several formats then has a
    /// longer row
    #[arg(long, conflicts_with_all = ["row_per_format", "columns", "extra"])]
    #[arg(conflicts_with_all = ["template", "minimal_quotes"])]
    short_header: bool,
    /// Quote only the CSV cells that need it
    #[arg(long)]
    minimal_quotes: bool,
    /// Start the CSV with a byte-order mark, which Excel needs to read accents
    #[arg(long)]
    bom: bool,
    /// Write a manifest even if the run is incomplete, with only the files that have checksums
    #[arg(long)]
    partial: bool,
}

fn extra_columns_help() -> String {
    let headings: Vec<_> = Field::extra_columns().map(Field::heading).collect();
    format!("Further columns: {}", headings.join(", "))
}

impl OutputArgs {
    pub fn export(&self, policy: Policy) -> Result<Export> {
        Ok(Export {
            format: self.chosen_format(),
            row_per_format: self.row_per_format,
            layout: self.layout()?,
            csv: CsvStyle {
                verbatim: self.verbatim,
                minimal_quoting: self.minimal_quotes,
                bom: self.bom,
                short_header: self.short_header,
                as_stream: false,
            },
            policy,
            partial_manifest: self.partial,
        })
    }

    /// The format that `--format` names, or else the one of the output's extension, or else CSV.
    fn chosen_format(&self) -> ExportFormat {
        if let Some(format) = self.format {
            return format;
        }
        if let Some(output) = &self.output {
            if let Some(format) = ExportFormat::guess(output) {
                return format;
            }
            warn_of_unknown_extension(output, "CSV");
        }
        ExportFormat::Csv
    }

    fn layout(&self) -> Result<Layout> {
        if let Some(template) = &self.template {
            return read_template(template);
        }
        let main_columns: &[Field] = match &self.columns {
            Some(columns) => columns,
            None => &Field::DROID_COLUMNS,
        };
        let mut columns = Vec::new();
        for &column in main_columns.iter().chain(&self.extra) {
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
        Ok(Layout::Columns(columns))
    }
}

/// Warns that the output will hold another format than its extension suggests, if it has one.
pub(in crate::cli) fn warn_of_unknown_extension(output: &Path, format_name: &str) {
    if output.extension().is_some() {
        warn(format_args!(
            "{}: its extension names no format that this command writes, \
            so it will hold {format_name}; see --format",
            output.display()
        ));
    }
}

// For `diff` and `verify`.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct ChangeOutputArgs {
    /// Write the CSV here, instead of to standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// List the unchanged files too, each with what was compared
    #[arg(long)]
    pub all: bool,
    /// Exit with status 4 if any file differs or could not be compared [default: yes for verify,
    /// no for diff]
    #[arg(long, value_name = "yes|no", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "yes", hide_possible_values = true)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    pub exit_code: Option<bool>,
    /// Do not put an apostrophe before cells that a spreadsheet would run as formulas
    #[arg(long)]
    verbatim: bool,
    /// Start with a byte-order mark, which Excel needs to read accents
    #[arg(long)]
    bom: bool,
}

impl ChangeOutputArgs {
    pub fn style(&self) -> CsvStyle {
        CsvStyle { verbatim: self.verbatim, bom: self.bom, ..CsvStyle::default() }
    }
}
