//! Reads a CSV however a spreadsheet has saved it: in any usual encoding, with any usual separator,
//! with titles above the table and empty rows in it.

use csv::{ReaderBuilder, StringRecord};
use encoding_rs::Encoding;

use super::decode::{Detected, decode};
use super::input::{Input, Text, Utf8Reader};
use crate::error::{Error, Result};

/// How far down the table may start.
const MOST_TITLE_ROWS: usize = 50;

pub(crate) struct Sheet<'a> {
    text: Text<'a>,
    separator: u8,
    /// How many rows are above the table.
    start: usize,
    /// The encoding, if it had to be guessed.
    pub detected: Option<Detected>,
}

/// Where a table starts, if its cells are split at one separator.
struct TableStart {
    separator: u8,
    rows_above: usize,
    cell_count: usize,
}

impl<'a> Sheet<'a> {
    /// Finds the separator under which some early row `starts_table`. `None` if there is none.
    pub fn new(
        bytes: &'a [u8],
        starts_table: impl Fn(&StringRecord) -> bool,
    ) -> Result<Option<Self>> {
        Self::in_encoding(Input::Bytes(bytes), None, starts_table)
    }

    /// Like [`Self::new`], for a file whose encoding a person may have named.
    pub fn in_encoding(
        input: Input<'a>,
        encoding: Option<&'static Encoding>,
        starts_table: impl Fn(&StringRecord) -> bool,
    ) -> Result<Option<Self>> {
        let first_bytes = input.block_at(0)?;
        let is_zip = first_bytes.starts_with(b"PK\x03\x04");
        let is_ole2 = first_bytes.starts_with(b"\xD0\xCF\x11\xE0");
        if is_zip || is_ole2 {
            return Err(Error::invalid(
                "this is a workbook or an archive, not a CSV; save it as CSV first",
            ));
        }
        let (text, detected) = decode(input, encoding)?;

        // The right separator gives the most cells. In a tie the last wins, which is the comma.
        let candidates =
            b"|\t;,".iter().filter_map(|&separator| find_start(text, separator, &starts_table));
        let Some(start) = candidates.max_by_key(|start| start.cell_count) else { return Ok(None) };
        Ok(Some(Self { text, separator: start.separator, start: start.rows_above, detected }))
    }

    /// The same sheet, with the rows above the table as its first.
    pub fn with_title_rows(self) -> Self {
        Self { start: 0, ..self }
    }

    /// The rows from the table's first on, each with its line number. Empty rows are left out.
    pub fn rows(&self) -> impl Iterator<Item = Result<(u64, StringRecord)>> {
        let mut reader = reader(self.text, self.separator);
        let rows = std::iter::from_fn(move || next_row(&mut reader).transpose());
        let is_empty = |row: &StringRecord| row.iter().all(|cell| cell.trim().is_empty());
        rows.skip(self.start).filter(move |row| !row.as_ref().is_ok_and(|(_, row)| is_empty(row)))
    }
}

fn find_start(
    text: Text,
    separator: u8,
    starts_table: impl Fn(&StringRecord) -> bool,
) -> Option<TableStart> {
    let early_rows = reader(text, separator).into_records().take(MOST_TITLE_ROWS);
    let (rows_above, first) =
        early_rows.map_while(Result::ok).enumerate().find(|(_, row)| starts_table(row))?;
    Some(TableStart { separator, rows_above, cell_count: first.len() })
}

/// The `csv` crate's position for a row is that of the line breaks before it. So the row's first
/// line is counted back from where the row ends.
fn next_row(reader: &mut csv::Reader<Utf8Reader>) -> Result<Option<(u64, StringRecord)>> {
    let mut row = StringRecord::with_capacity(512, 32);
    let unreadable =
        |error| Error::invalid(format!("a row cannot be read ({error})")).caused_by(error);
    if !reader.read_record(&mut row).map_err(unreadable)? {
        return Ok(None);
    }
    let end = reader.position();
    let breaks_inside = memchr::memchr_iter(b'\n', row.as_slice().as_bytes()).count() as u64;
    let break_at_end = u64::from(reader.get_ref().byte_before(end.byte()) == Some(b'\n'));
    Ok(Some((end.line().saturating_sub(breaks_inside + break_at_end), row)))
}

fn reader(text: Text, separator: u8) -> csv::Reader<Utf8Reader> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.reader())
}

#[test]
fn each_row_has_the_number_of_its_first_line() {
    for line_break in ["\n", "\r\n"] {
        for ending in ["", "\"", "\n\"\n", "\n", "\"\n\n"] {
            let text = format!("Title\n\nx,y\n\n\né,\"1\n\n2\"\n,\n議,3\nz,\"{ending}");
            let text = text.replace('\n', line_break);
            let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            for bytes in [text.as_bytes(), &utf16] {
                let sheet = Sheet::new(bytes, |row| &row[0] == "x").unwrap().unwrap();
                let rows = sheet.rows().flatten().map(|(line, row)| format!("{line}{}", &row[0]));
                assert_eq!(rows.collect::<Vec<_>>(), ["3x", "6é", "10議", "11z"], "{text:?}");
            }
        }
    }
}
