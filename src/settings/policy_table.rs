//! A policy's spreadsheet, split into its titles, its headings and its rows.

use csv::StringRecord;

use super::policy_words::{is_plain_heading, mentions_puid, puids_in};
use crate::error::{Error, Result};
use crate::sheet::Sheet;

#[derive(Default)]
pub(super) struct Row {
    pub line: u64,
    /// Trimmed.
    pub cells: Vec<String>,
}

impl Row {
    /// Empty if the row is too short to have this column.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::invalid(format!("line {}: {cause}", self.line))
    }
}

pub(super) struct Table {
    /// The rows above the header.
    pub titles: Vec<Row>,
    /// The row above the first PUID. It has no cells if there is no such row.
    pub header: Row,
    pub rows: Vec<Row>,
}

impl Table {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut titles = read_rows(bytes)?;
        let has_puid = |row: &Row| {
            row.cells.iter().any(|cell| mentions_puid(cell) || !puids_in(cell).is_empty())
        };
        let Some(first) = titles.iter().position(has_puid) else {
            return Err(Error::invalid("no cell holds a PUID such as fmt/18"));
        };
        let rows = titles.split_off(first);
        let header = titles.pop().unwrap_or_default();
        Ok(Self { titles, header, rows })
    }

    pub fn heading(&self, column: usize) -> &str {
        self.header.cell(column)
    }

    /// The columns in which some cell passes the test.
    pub fn columns_with(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        let width = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let mut columns = Vec::new();
        for column in 0..width.max(self.header.cells.len()) {
            if self.rows.iter().any(|row| test(row.cell(column))) {
                columns.push(column);
            }
        }
        columns
    }

    /// An error about the first value in a column. `cause` follows the value.
    pub fn column_error(&self, column: usize, cause: &str) -> Error {
        let row = self.rows.iter().find(|row| !row.cell(column).is_empty()).unwrap_or(&self.header);
        let place = match self.heading(column) {
            "" => format!("in column {}", column + 1),
            heading => format!("under \"{heading}\""),
        };
        row.error(format!("\"{}\" {place} {cause}", row.cell(column)))
    }
}

/// Every row that is not empty.
fn read_rows(bytes: &[u8]) -> Result<Vec<Row>> {
    // A header tells the separator best, because a cell may list PUIDs with another between them.
    let is_puid_heading =
        |cell: &str| is_plain_heading(cell) && cell.to_lowercase().contains("puid");
    let is_header = |row: &StringRecord| row.len() > 1 && row.iter().any(is_puid_heading);
    let has_puids = |row: &StringRecord| row.iter().any(|cell| !puids_in(cell).is_empty());
    let has_misspelt_puid = |row: &StringRecord| row.iter().any(mentions_puid);
    let tests: [&dyn Fn(&StringRecord) -> bool; 3] = [&is_header, &has_puids, &has_misspelt_puid];

    let mut rows = Vec::new();
    for starts_table in tests {
        let Some(sheet) = Sheet::new(bytes, starts_table)? else { continue };
        for row in sheet.with_title_rows().rows() {
            let (line, record) = row?;
            let cells = record.iter().map(|cell| cell.trim().to_owned()).collect();
            rows.push(Row { line, cells });
        }
        break;
    }
    // Excel's way to name the separator.
    rows.retain(|row| !row.cell(0).starts_with("sep="));
    Ok(rows)
}
