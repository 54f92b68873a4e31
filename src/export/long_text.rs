//! Text that is too long for one of Excel's cells.
//!
//! The cell keeps its start and says where the whole is: on a sheet of its own, where each such
//! text has a row and runs on from cell to cell.

use rust_xlsxwriter::{Workbook, Worksheet};

use crate::error::Result;
use crate::profile::field::Value;

/// Excel's limit, in UTF-16 units.
const LONGEST_CELL: usize = 32_767;
const SHEET_NAME: &str = "Long text";

#[derive(Default)]
pub(super) struct LongTexts {
    /// Made when the first long text is met.
    sheet: Option<Worksheet>,
    count: u32,
}

impl LongTexts {
    /// Shortens each of `cells` that is too long, and keeps its whole text.
    pub fn shorten(&mut self, cells: &mut [Value], workbook: &mut Workbook) -> Result<()> {
        for cell in cells {
            if let Value::Text(text) = cell
                && start_of(text, LONGEST_CELL).len() < text.len()
            {
                let row = self.add(text, workbook)?;
                let notice = format!("[Cut: all of it is in row {row} of the sheet {SHEET_NAME}] ");
                // The notice comes first, because Excel shows only the start of a long cell.
                let start = start_of(text, LONGEST_CELL - notice.len());
                *cell = Value::text(format!("{notice}{start}"));
            }
        }
        Ok(())
    }

    /// Returns the number of the text's row, as Excel shows it.
    fn add(&mut self, text: &str, workbook: &mut Workbook) -> Result<u32> {
        let sheet = match &mut self.sheet {
            Some(sheet) => sheet,
            None => self.sheet.insert(workbook.new_worksheet_with_constant_memory()?),
        };
        let mut rest = text;
        let mut column = 0;
        while !rest.is_empty() {
            let part = start_of(rest, LONGEST_CELL);
            sheet.write_string(self.count, column, part)?;
            rest = &rest[part.len()..];
            column += 1;
        }
        self.count += 1;
        Ok(self.count)
    }

    /// Puts the sheet in the workbook, if any text was too long.
    pub fn finish(self, workbook: &mut Workbook) -> Result<()> {
        if let Some(mut sheet) = self.sheet {
            sheet.set_name(SHEET_NAME)?;
            workbook.push_worksheet(sheet);
        }
        Ok(())
    }
}

/// As much of `text` as fits in this many UTF-16 units.
fn start_of(text: &str, most_units: usize) -> &str {
    // No character has more units than bytes.
    if text.len() <= most_units {
        return text;
    }
    let mut units = 0;
    for (offset, letter) in text.char_indices() {
        units += letter.len_utf16();
        if units > most_units {
            return &text[..offset];
        }
    }
    text
}
