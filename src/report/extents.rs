//! The report of extents: as a document, as a table for a spreadsheet, and for ArchivesSpace.

use std::io::Write;

use super::collection::coverage;
use super::document::{Block, Value};
use crate::analysis::{Extent, ExtentOptions, Extents, Selection};
use crate::error::Result;
use crate::sheet::{CsvStyle, CsvWriter};

pub(super) fn blocks(
    selections: &[Selection],
    extents: &Extents,
    options: ExtentOptions,
) -> Vec<Block> {
    let mut blocks = vec![Block::paragraph(format!("{} {}", extents.summary(), options.rule()))];
    for selection in selections {
        blocks.push(coverage(selection, selections.len() > 1));
    }
    if extents.lines.is_empty() {
        return blocks;
    }
    blocks.push(Block::paragraph(format!("Dates: {}", extents.total.years.note())));
    blocks.push(Block::heading("Folders"));
    let mut rows = Vec::new();
    for line in &extents.lines {
        rows.push(line.cells().map(Value::Text).to_vec());
    }
    blocks.push(Block::Table { columns: Extents::HEADINGS.to_vec(), rows });
    blocks
}

/// One table and nothing else, so that a program can read it.
pub(super) fn write_csv(extents: &Extents, out: &mut dyn Write) -> Result<()> {
    // Without a byte order mark, Excel does not read the file as UTF-8.
    let mut csv = CsvWriter::new(out, CsvStyle { bom: true, ..CsvStyle::default() })?;
    csv.row([
        "FOLDER",
        "FILE_PATH",
        "EXTENT",
        "FILES",
        "SIZE",
        "FIRST_YEAR",
        "LAST_YEAR",
        "FIRST_YEAR_INSIDE",
        "LAST_YEAR_INSIDE",
        "DATED_INSIDE",
        "DATED_MODIFIED",
        "UNDATED",
        "DATES_SET_ASIDE",
        "MAIN_KINDS",
    ])?;
    for line in &extents.lines {
        let Extent { files, years, .. } = &line.extent;
        let [first_year, last_year] = year_cells(years.range());
        let [first_inside, last_inside] = year_cells(years.range_inside);
        csv.row([
            &line.title,
            &line.path,
            &line.extent.statement(),
            &files.count.to_string(),
            &files.bytes.to_string(),
            &first_year,
            &last_year,
            &first_inside,
            &last_inside,
            &years.from_inside.to_string(),
            &years.from_last_modified.to_string(),
            &years.undated.to_string(),
            &years.with_impossible_date.to_string(),
            &line.extent.main_kinds(),
        ])?;
    }
    csv.finish()
}

/// The columns of ArchivesSpace's accession CSV. The accession's number is the archivist's to give.
pub(super) fn write_for_archivesspace(extents: &Extents, out: &mut dyn Write) -> Result<()> {
    let mut csv = CsvWriter::new(out, CsvStyle::default())?;
    csv.row([
        "accession_title",
        "accession_number_1",
        "accession_content_description",
        "date_1_label",
        "date_1_type",
        "date_1_begin",
        "date_1_end",
        "extent_number",
        "extent_type",
        "extent_container_summary",
    ])?;
    for line in &extents.lines {
        let extent = &line.extent;
        let description = format!("Kinds: {}. Dates: {}", extent.main_kinds(), extent.years.note());
        let [label, date_type] = if extent.years.range().is_none() {
            ["", ""]
        } else if extent.years.from_inside > 0 {
            ["creation", "inclusive"]
        } else {
            ["modified", "inclusive"]
        };
        let [begin, end] = year_cells(extent.years.range());
        let (number, unit) = in_archivesspace_units(extent.files.bytes);
        csv.row([
            line.title.as_str(),
            "",
            &description,
            label,
            date_type,
            &begin,
            &end,
            &number,
            unit,
            &extent.statement(),
        ])?;
    }
    csv.finish()
}

/// The first year and the last. Both are empty if no file has a date.
fn year_cells(range: Option<(i16, i16)>) -> [String; 2] {
    match range {
        Some((first, last)) => [first.to_string(), last.to_string()],
        None => Default::default(),
    }
}

/// Rounded up to two decimals, so that a small folder is not said to hold nothing.
fn in_archivesspace_units(bytes: u64) -> (String, &'static str) {
    let (unit_size, unit) = match bytes {
        ..1_000_000_000 => (1_000_000, "megabytes"),
        1_000_000_000..1_000_000_000_000 => (1_000_000_000, "gigabytes"),
        1_000_000_000_000.. => (1_000_000_000_000, "terabytes"),
    };
    let hundredths = bytes.div_ceil(unit_size / 100);
    (format!("{}.{:02}", hundredths / 100, hundredths % 100), unit)
}

#[test]
fn sizes_are_given_in_the_largest_unit_that_fits() {
    for (bytes, number, unit) in [
        (0, "0.00", "megabytes"),
        (1, "0.01", "megabytes"),
        (1_400_000_000, "1.40", "gigabytes"),
        (25_000_000_000_000, "25.00", "terabytes"),
    ] {
        assert_eq!(in_archivesspace_units(bytes), (number.to_owned(), unit));
    }
}
