//! The Excel workbook: a summary, every file, and a sheet for each kind of problem.

use std::io::Write;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::long_text::LongTexts;
use super::table::Table;
use super::{Export, Layout};
use crate::analysis::{Concern, Selection, Totals};
use crate::error::{Error, ErrorKind, Result, describe};
use crate::profile::Field;
use crate::profile::field::Value;

/// Excel's limit, less the header.
pub(super) const ROWS_IN_A_SHEET: u32 = 1_048_575;
const MOST_COLUMNS: usize = 16_384;

impl From<XlsxError> for Error {
    fn from(error: XlsxError) -> Self {
        match error {
            XlsxError::IoError(error) => error.into(),
            XlsxError::TempFileError(_, error) => {
                let cause = describe(&error);
                temporary_folder_error(Self::from(error).kind(), &cause)
            }
            _ => Self::new(format!("the workbook cannot be written ({error})")).caused_by(error),
        }
    }
}

fn temporary_folder_error(kind: ErrorKind, cause: &str) -> Error {
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    let message = format!(
        "a workbook needs room in the temporary folder {}, which cannot be written to ({cause}); \
         make room there, name another folder in {variable}, or export as CSV",
        std::env::temp_dir().display()
    );
    Error::of_kind(kind, message)
}

/// `rust_xlsxwriter` panics if a write to a temporary file fails, and the panic's text is all that
/// is left of the system's error: `Os { code: 28, … }`.
fn explain_panic(panic: Error) -> Error {
    let text = panic.to_string();
    let code = text.split_once("Os { code: ").and_then(|(_, rest)| rest.split(',').next());
    let Some(code) = code.and_then(|code| code.parse().ok()) else { return panic };
    let cause = Error::from(std::io::Error::from_raw_os_error(code));
    temporary_folder_error(cause.kind(), &cause.to_string())
}

struct Styles {
    heading: Format,
    number: Format,
    time: Format,
}

/// A list of rows that takes as many sheets as it needs.
struct List {
    sheets: Vec<Worksheet>,
    /// The problem that its rows have. `None` for the list of every file.
    concern: Option<Concern>,
    rows_in_last: u32,
    rows_in_a_sheet: u32,
}

pub(super) fn write(
    export: &Export,
    selections: &[Selection],
    out: &mut (dyn Write + Send),
    rows_in_a_sheet: u32,
) -> Result<()> {
    let written =
        crate::sync::catch_panic(|| Ok(write_workbook(export, selections, out, rows_in_a_sheet)));
    written.map_err(explain_panic)?
}

fn write_workbook(
    export: &Export,
    selections: &[Selection],
    out: &mut (dyn Write + Send),
    rows_in_a_sheet: u32,
) -> Result<()> {
    let styles = Styles {
        heading: Format::new().set_bold().set_background_color(0xE3EEEC),
        number: Format::new().set_num_format("#,##0"),
        time: Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"),
    };
    let mut workbook = Workbook::new();
    // Rows go to temporary files as they are written. This also checks that those files can be
    // made.
    workbook.set_tempdir(std::env::temp_dir())?;
    let export = &with_causes(export.clone());
    let table = Table::new(export, selections);
    if table.headings.len() > MOST_COLUMNS {
        let count = table.headings.len();
        return Err(Error::usage(format!(
            "{count} columns are more than Excel has; choose fewer, or a row for each format"
        )));
    }
    let mut long_texts = LongTexts::default();
    let testers: Vec<_> = selections
        .iter()
        .map(|selection| Concern::tester(&selection.catalog, &export.policy))
        .collect();
    let mut lists = vec![List::new(None, rows_in_a_sheet)];
    // The list of every file has a sheet even when it has no rows.
    lists[0].add_sheet(&mut workbook, &table, &styles)?;
    for concern in Concern::all() {
        lists.push(List::new(Some(concern), rows_in_a_sheet));
    }
    table.each_row(|selection, node, cells| {
        let mut cells: Vec<_> = cells.collect();
        long_texts.shorten(&mut cells, &mut workbook)?;
        for list in &mut lists {
            if list.concern.is_none_or(|concern| testers[selection](concern, node)) {
                list.add_row(&cells, &mut workbook, &table, &styles)?;
            }
        }
        Ok(())
    })?;
    let mut sections = summary_sections(export, selections)?;
    for cells in sections.iter_mut().flat_map(|section| &mut section.rows) {
        long_texts.shorten(cells, &mut workbook)?;
    }
    write_summary(workbook.add_worksheet(), &sections, &styles)?;
    for list in lists {
        list.finish(&mut workbook, &table)?;
    }
    long_texts.finish(&mut workbook)?;
    Ok(workbook.save_to_writer(out)?)
}

/// The sheets of problems must say what is wrong, unless columns have been left out on purpose.
fn with_causes(mut export: Export) -> Export {
    if let Layout::Columns(columns) = &mut export.layout
        && Field::DROID_COLUMNS.into_iter().all(|column| columns.contains(&column))
    {
        for cause in [Field::Finding, Field::Error] {
            if !columns.contains(&cause) {
                columns.push(cause);
            }
        }
    }
    export
}

impl List {
    fn new(concern: Option<Concern>, rows_in_a_sheet: u32) -> Self {
        Self { sheets: Vec::new(), concern, rows_in_last: 0, rows_in_a_sheet }
    }

    fn add_row(
        &mut self,
        cells: &[Value],
        workbook: &mut Workbook,
        table: &Table,
        styles: &Styles,
    ) -> Result<()> {
        if self.sheets.is_empty() || self.rows_in_last == self.rows_in_a_sheet {
            self.add_sheet(workbook, table, styles)?;
        }
        self.rows_in_last += 1;
        if let Some(sheet) = self.sheets.last_mut() {
            write_row(sheet, self.rows_in_last, cells, styles)?;
        }
        Ok(())
    }

    /// Gives each sheet its filter buttons, and puts it in the workbook.
    fn finish(self, workbook: &mut Workbook, table: &Table) -> Result<()> {
        let last_column = table.headings.len().max(1) as u16 - 1;
        let sheet_count = self.sheets.len();
        for (index, mut sheet) in self.sheets.into_iter().enumerate() {
            let is_last = index + 1 == sheet_count;
            let last_row = if is_last { self.rows_in_last } else { self.rows_in_a_sheet };
            sheet.autofilter(0, 0, last_row, last_column)?;
            workbook.push_worksheet(sheet);
        }
        Ok(())
    }

    fn add_sheet(&mut self, workbook: &mut Workbook, table: &Table, styles: &Styles) -> Result<()> {
        let mut sheet = workbook.new_worksheet_with_constant_memory()?;
        let mut name = self.concern.map_or("Files", Concern::label).to_owned();
        if !self.sheets.is_empty() {
            name = format!("{name} ({})", self.sheets.len() + 1);
        }
        sheet.set_name(name)?.set_freeze_panes(1, 0)?;
        for (column, heading) in (0..).zip(&table.headings) {
            let declared_width = heading.field().and_then(|field| field.declaration().sheet_width);
            let width = declared_width.unwrap_or(heading.text.len().clamp(7, 40) + 4);
            sheet.set_column_width(column, width as f64)?;
            sheet.write_string_with_format(0, column, &heading.text, &styles.heading)?;
        }
        self.sheets.push(sheet);
        self.rows_in_last = 0;
        Ok(())
    }
}

fn write_row(sheet: &mut Worksheet, row: u32, cells: &[Value], styles: &Styles) -> Result<()> {
    for (column, cell) in (0..).zip(cells) {
        match cell {
            Value::Absent => continue,
            Value::Text(text) => sheet.write_string(row, column, &**text)?,
            Value::Number(number) => {
                sheet.write_number_with_format(row, column, *number as f64, &styles.number)?
            }
            Value::Flag(flag) => sheet.write_boolean(row, column, *flag)?,
            Value::Time(seconds) => match crate::time::local(*seconds) {
                None => continue,
                Some(local) => match excel_time(local) {
                    Some(time) => {
                        sheet.write_datetime_with_format(row, column, time, &styles.time)?
                    }
                    // Excel has no dates before 1900.
                    None => sheet.write_string(row, column, local.to_string())?,
                },
            },
        };
    }
    Ok(())
}

fn excel_time(time: jiff::civil::DateTime) -> Option<ExcelDateTime> {
    let year = time.year().try_into().ok()?;
    let day = ExcelDateTime::from_ymd(year, time.month() as u8, time.day() as u8).ok()?;
    day.and_hms(time.hour() as u16, time.minute() as u8, time.second()).ok()
}

/// A part of the summary sheet.
struct Section {
    headings: &'static [&'static str],
    rows: Vec<Vec<Value<'static>>>,
}

fn write_summary(sheet: &mut Worksheet, sections: &[Section], styles: &Styles) -> Result<()> {
    sheet.set_name("Summary")?.set_column_width(0, 46)?.set_column_range_width(1, 4, 20)?;
    let mut row = 0;
    for section in sections {
        sheet.write_row_with_format(row, 0, section.headings.iter().copied(), &styles.heading)?;
        for cells in &section.rows {
            row += 1;
            write_row(sheet, row, cells, styles)?;
        }
        // One empty row follows each section.
        row += 2;
    }
    Ok(())
}

fn summary_sections(export: &Export, selections: &[Selection]) -> Result<Vec<Section>> {
    let mut sections = Vec::new();
    for selection in selections {
        let mut rows = Vec::new();
        for (label, value) in selection.statement()? {
            rows.push(vec![Value::text(label), Value::text(value)]);
        }
        sections.push(Section { headings: &["What was scanned", ""], rows });
    }

    let totals = Totals::of_selections(selections, &export.policy);
    let mut rows = Vec::new();
    for (label, number) in totals.figures() {
        rows.push(vec![Value::text(label), Value::Number(number)]);
    }
    rows.push(vec![Value::text(Totals::RULE)]);
    sections.push(Section { headings: &["Totals", ""], rows });

    let mut rows = Vec::new();
    for concern in Concern::all() {
        rows.push(vec![Value::text(concern.label()), Value::Number(totals.concern(concern))]);
    }
    sections.push(Section { headings: &["Needs attention", "Files"], rows });

    let mut rows = Vec::new();
    for (format, sizes) in &totals.formats {
        rows.push(vec![
            Value::text(format.title()),
            Value::text(format.puid.to_string()),
            Value::Number(sizes.count),
            Value::Number(totals.guesses(format)),
            Value::Number(sizes.bytes),
        ]);
    }
    sections.push(Section {
        headings: &["Format", "PUID", "Files", "Of those, guesses", "Bytes"],
        rows,
    });
    Ok(sections)
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Read};

    use super::*;
    use crate::profile::filter::Filter;
    use crate::profile::{NewRun, Options, Origin, Record, RunState, Writer};

    #[test]
    fn a_long_list_goes_on_to_further_sheets() {
        let new = NewRun {
            roots: &[],
            options: &Options::default(),
            origin: Origin::Import("five rows"),
        };
        let (profile, _) = Writer::add_whole_run(None, &new, RunState::Imported, |outbox| {
            for name in ["a", "b", "c", "d", "e"] {
                outbox.put(None, None, Record { name: name.into(), ..Record::default() }).unwrap();
            }
            Ok(())
        })
        .unwrap();
        let mut bytes = Vec::new();
        write(
            &Export::default(),
            &[Selection::read(&profile, None, &Filter::default()).unwrap()],
            &mut bytes,
            2,
        )
        .unwrap();
        let mut workbook = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let mut part = |name: &str| {
            let mut xml = String::new();
            workbook.by_name(name).unwrap().read_to_string(&mut xml).unwrap();
            xml
        };
        assert!(part("xl/workbook.xml").contains("name=\"Files (3)\""));
        assert_eq!(
            [2, 3, 4].map(|sheet| part(&format!("xl/worksheets/sheet{sheet}.xml"))
                .matches("<row ")
                .count()),
            [3, 3, 2]
        );
    }
}
