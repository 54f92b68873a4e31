//! Reads a format policy from a spreadsheet that was saved as CSV.
//!
//! Archives lay these out as they like. A PUID gets its standing in one of three ways:
//!
//! | Layout | Example |
//! |---|---|
//! | A *status column* has a word for it, or yes or no under such a word | `PUID,Status`; `PUID,Flagged` |
//! | The heading of its own column names it | `Accepted,Flagged`; `Prohibited formats` |
//! | In a plain list, where nothing could speak against a format, it is accepted | `PUID,Name` |
//!
//! A policy that is read wrongly passes the very formats that it forbids. So whatever could be read
//! in two ways is an error, which names the line, the value and the fix.

use std::collections::BTreeMap;
use std::path::Path;

use super::policy_table::{Row, Table};
use super::policy_words::{self as words, Standing, puids_in, yes_or_no};
use super::{Policy, nara_csv};
use crate::error::{InFile, Result};
use crate::signature::Puid;

const ADD_A_STATUS: &str = "add a column headed Status that says \"accepted\" or \"flagged\", or \
    head the column of PUIDs with one of those words";

impl Policy {
    /// Reads NARA's plan, or a CSV of accepted and flagged PUIDs.
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).in_file(path)?;
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        match nara_csv::parse(&bytes, &file_name).in_file(path)? {
            Some(plan) => Ok(Self { plan: Some(plan.into()), ..Self::default() }),
            None => Self::parse(&bytes).in_file(path),
        }
    }

    /// Takes what [`Self::read`] gave: a plan replaces the plan, and lists replace the lists.
    #[cfg(feature = "gui")]
    pub fn adopt(&mut self, read: Self) {
        if read.plan.is_some() {
            self.plan = read.plan;
        } else {
            self.accepted = read.accepted;
            self.flagged = read.flagged;
        }
    }

    /// Reads several files as one policy. A format that any of them flags is flagged.
    pub fn read_all(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let mut policy = Self::default();
        for path in paths {
            let read = Self::read(path.as_ref())?;
            policy.accepted.extend(read.accepted);
            policy.flagged.extend(read.flagged);
            policy.plan = read.plan.or(policy.plan);
        }
        Ok(policy)
    }

    fn parse(bytes: &[u8]) -> Result<Self> {
        let table = Table::read(bytes)?;
        let layout = Layout::of(&table)?;
        // Each PUID's standing, and the line that first gave it.
        let mut standings: BTreeMap<Puid, (Standing, u64)> = BTreeMap::new();
        for row in &table.rows {
            for (puid, standing) in layout.read_row(&table, row)? {
                let (first, line) = *standings.entry(puid.clone()).or_insert((standing, row.line));
                if first != standing {
                    return Err(row.error(format!(
                        "\"{puid}\" is {}, but line {line} has it as {}; keep only one of them",
                        standing.label(),
                        first.label()
                    )));
                }
            }
        }
        if standings.is_empty() {
            return Err(table
                .header
                .error(format!("no format is accepted or flagged; {ADD_A_STATUS}")));
        }
        let mut policy = Self::default();
        for (puid, (standing, _)) in standings {
            policy.set(&puid, standing == Standing::Accepted);
        }
        Ok(policy)
    }
}

/// What a table's columns are for.
struct Layout {
    /// Each column of PUIDs, with the standing of all that is in it, if they have one.
    puid_columns: Vec<(usize, Option<Standing>)>,
    status_columns: Vec<usize>,
}

impl Layout {
    fn of(table: &Table) -> Result<Self> {
        let with_puids = columns_with_puids(table);
        let mut puid_columns = Vec::new();
        for column in listing_columns(table, &with_puids)? {
            puid_columns.push((column, Standing::named_by(table.heading(column))));
        }
        let status_columns = status_columns(table, &with_puids);
        if status_columns.is_empty()
            && let [(column, standing @ None)] = &mut puid_columns[..]
        {
            *standing = Some(standing_of_plain_list(table, *column)?);
        }
        Ok(Self { puid_columns, status_columns })
    }

    fn read_row(&self, table: &Table, row: &Row) -> Result<Vec<(Puid, Standing)>> {
        let mut listed = Vec::new();
        let mut has_puid = false;
        for &(column, standing_of_column) in &self.puid_columns {
            let cell = row.cell(column);
            if cell.is_empty() {
                continue;
            }
            has_puid = true;
            let puids = puids_in(cell);
            if puids.is_empty() {
                let fix = "write only PUIDs such as fmt/18 in this column";
                return Err(row.error(format!("\"{cell}\" is not a PUID; {fix}")));
            }
            if let Some(standing) = self.standing_of_row(table, row, standing_of_column)? {
                listed.extend(puids.into_iter().map(|puid| (puid, standing)));
            }
        }
        if !has_puid && let Some(cell) = row.cells.iter().find(|cell| words::mentions_puid(cell)) {
            let fix = "move it there, or remove the row";
            return Err(row.error(format!("\"{cell}\" is not in the column of PUIDs; {fix}")));
        }
        Ok(listed)
    }

    /// What all the status columns agree on. `None` if they say only that it is not flagged.
    fn standing_of_row(
        &self,
        table: &Table,
        row: &Row,
        mut agreed: Option<Standing>,
    ) -> Result<Option<Standing>> {
        for &column in &self.status_columns {
            let Some(standing) = read_status(table, row, column)? else { continue };
            if agreed.is_some_and(|other| other != standing) {
                return Err(row.error(format!(
                    "\"{}\" in column {} means {}, and another column says the opposite; keep \
                     only one column that says whether a format is accepted",
                    row.cell(column),
                    column + 1,
                    standing.label()
                )));
            }
            agreed = Some(standing);
        }
        Ok(agreed)
    }
}

/// `None` if the cell says that the format is not flagged, which does not make it accepted.
fn read_status(table: &Table, row: &Row, column: usize) -> Result<Option<Standing>> {
    let cell = row.cell(column);
    if let Some(standing) = Standing::named_by(cell) {
        return Ok(Some(standing));
    }
    let heading = table.heading(column);
    let question = Standing::named_by(heading);
    match (question, yes_or_no(cell)) {
        (Some(Standing::Flagged), Some(true)) => Ok(Some(Standing::Flagged)),
        (Some(Standing::Flagged), Some(false)) => Ok(None),
        (Some(Standing::Flagged), None) if cell.is_empty() => Ok(None),
        (Some(Standing::Accepted) | None, Some(true)) => Ok(Some(Standing::Accepted)),
        (Some(Standing::Accepted) | None, Some(false)) => Ok(Some(Standing::Flagged)),
        (Some(_), None) => Err(row.error(format!(
            "\"{cell}\" under \"{heading}\" is neither \"yes\" nor \"no\"; write one of those"
        ))),
        (None, None) => Err(row.error(format!(
            "\"{cell}\" is neither \"accepted\" nor \"flagged\"; write one of those"
        ))),
    }
}

/// A name such as "MPEG/4" has the form of a PUID, so PRONOM's own are looked for first.
fn columns_with_puids(table: &Table) -> Vec<usize> {
    let mut columns = table.columns_with(|cell| puids_in(cell).iter().any(Puid::is_official));
    if columns.is_empty() {
        columns = table.columns_with(|cell| !puids_in(cell).is_empty());
    }
    if columns.is_empty() {
        columns = table.columns_with(words::mentions_puid);
    }
    columns
}

/// Which of the columns that hold PUIDs list the policy's formats. Another may hold those to
/// migrate to.
fn listing_columns(table: &Table, with_puids: &[usize]) -> Result<Vec<usize>> {
    let names_standing = |&column: &usize| Standing::named_by(table.heading(column)).is_some();
    if with_puids.len() < 2 || with_puids.iter().all(names_standing) {
        return Ok(with_puids.to_vec());
    }
    let (plain, others): (Vec<usize>, Vec<usize>) =
        with_puids.iter().partition(|&&column| words::is_plain_heading(table.heading(column)));
    let has_own_heading = |&column: &usize| {
        let heading = table.heading(column);
        !heading.is_empty() && !words::may_object(heading)
    };
    if plain.len() == 1 && others.iter().all(has_own_heading) {
        return Ok(plain);
    }
    let cause = "is in a second column of PUIDs; put them all in one column headed PUID, or head \
        the columns Accepted and Flagged";
    Err(table.column_error(with_puids[1], cause))
}

/// Those that are headed as such or hold nothing else. Failing that, those with some standing in
/// them. Yes and no mean nothing under another heading, such as "Open standard".
fn status_columns(table: &Table, with_puids: &[usize]) -> Vec<usize> {
    let is_standing = |cell: &str| Standing::named_by(cell).is_some();
    let with_standings = table.columns_with(is_standing);
    let with_other_words = table.columns_with(|cell| !cell.is_empty() && !is_standing(cell));
    let answers = table.columns_with(|cell| yes_or_no(cell).is_some());
    let mut certain = Vec::new();
    let mut mixed = Vec::new();
    for column in table.columns_with(|_| true) {
        let heading = table.heading(column);
        if with_puids.contains(&column) {
            continue;
        }
        let has_standings = with_standings.contains(&column);
        let has_only_standings = has_standings && !with_other_words.contains(&column);
        // Beside a status, a column headed "Preferred format" names what to migrate to.
        let names_targets = Standing::named_by(heading) == Some(Standing::Accepted)
            && !with_standings.is_empty()
            && !has_standings
            && !answers.contains(&column);
        if names_targets {
            continue;
        }
        if words::is_status_heading(heading) || is_standing(heading) || has_only_standings {
            certain.push(column);
        } else if has_standings {
            mixed.push(column);
        }
    }
    if !certain.is_empty() {
        return certain;
    }
    if !mixed.is_empty() {
        return mixed;
    }
    if table.header.cells.is_empty() && answers.len() == 1 { answers } else { Vec::new() }
}

/// The standing of every PUID in a table that has no status column: the one that its title names,
/// or else accepted. Fails if any cell might say otherwise.
fn standing_of_plain_list(table: &Table, puid_column: usize) -> Result<Standing> {
    let heading = table.heading(puid_column);
    if !heading.is_empty() && !words::is_plain_heading(heading) {
        return Err(table.header.error(format!(
            "\"{heading}\" does not say what the formats below it are; head them Accepted or \
             Flagged"
        )));
    }
    for column in table.columns_with(|cell| !cell.is_empty()) {
        if column != puid_column && !words::is_descriptive_heading(table.heading(column)) {
            let cause = format!("may or may not mean that the format is accepted; {ADD_A_STATUS}");
            return Err(table.column_error(column, &cause));
        }
    }
    let title = table.titles.last().map(|row| row.cells.join(" "));
    let named = title.and_then(|title| Standing::named_by(&title));
    if named == Some(Standing::Flagged) && table.titles.len() == 1 {
        return Ok(Standing::Flagged);
    }
    for row in table.titles.iter().chain([&table.header]).chain(&table.rows) {
        if let Some(cell) = row.cells.iter().find(|cell| words::may_object(cell)) {
            return Err(row.error(format!("\"{cell}\" may speak against a format; {ADD_A_STATUS}")));
        }
    }
    Ok(Standing::Accepted)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The accepted PUIDs, a bar, and the flagged ones.
    fn lists(csv: impl AsRef<[u8]>) -> String {
        let policy = Policy::parse(csv.as_ref()).unwrap();
        let lists = [policy.accepted, policy.flagged]
            .map(|list| list.iter().map(Puid::as_str).collect::<Vec<_>>().join(" "));
        lists.join("|")
    }

    #[test]
    fn a_policy_reads_as_spreadsheets_save_it() {
        let tabbed: Vec<u8> = "\u{FEFF}fmt/18\tyes\r\nx-fmt/44\tno\r\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        let titled = b"sep=;\r\nOur policy, 2026;;\r\n;;\r\n\
            Name;PUID;Status\r\nPDF;FMT/18 ;Accepted\r\n;;\r\n\"Caf\xE9; old\";x-fmt/44;Flagged\r\n";
        for bytes in [&b"PUID,Status\nfmt/18,accepted\nx-fmt/44,flagged"[..], titled, &tabbed] {
            assert_eq!(lists(bytes), "fmt/18|x-fmt/44");
        }
    }

    #[test]
    fn each_layout_gives_the_standings_that_it_means() {
        for (csv, expected) in [
            ("fmt/1\nfmt/2", "fmt/1 fmt/2|"),
            ("PUID,Format name\nfmt/1,WAVE\ndev/1,Ours", "dev/1 fmt/1|"),
            ("PUID,Rule\nfmt/1,Prohibited\nfmt/2,Approved", "fmt/2|fmt/1"),
            ("fmt/1,Not approved\nfmt/2,at-risk", "|fmt/1 fmt/2"),
            ("PUID,Flagged\nfmt/1,yes\nfmt/2,no\nfmt/3,", "|fmt/1"),
            ("PUID,Approved?\nfmt/1,Y\nfmt/2,N", "fmt/1|fmt/2"),
            ("PUID,Not accepted\nfmt/1,TRUE\nfmt/2,FALSE", "|fmt/1"),
            ("PUID,Accepted,Flagged\nfmt/1,yes,no\nfmt/2,no,yes", "fmt/1|fmt/2"),
            ("PUID,Open,Status\nfmt/1,Yes,Flagged\nfmt/2,No,Accepted", "fmt/2|fmt/1"),
            ("PUID,Open,Accepted\nfmt/1,Yes,No\nfmt/2,No,Yes", "fmt/2|fmt/1"),
            ("yes,fmt/1,flagged\nno,fmt/2,accepted", "fmt/2|fmt/1"),
            ("PUID,Status\n\"fmt/1, fmt/2\",flagged\nfmt/3,ok", "fmt/3|fmt/1 fmt/2"),
            ("PUID,Status\nfmt/1;fmt/2;fmt/3,flagged", "|fmt/1 fmt/2 fmt/3"),
            ("PUIDs;Status\nfmt/1, fmt/2 and fmt/3;flagged", "|fmt/1 fmt/2 fmt/3"),
            ("Prohibited formats\nfmt/1\nfmt/2", "|fmt/1 fmt/2"),
            ("Prohibited formats\nPUID,Name\nfmt/1,WAVE", "|fmt/1"),
            ("Accepted,Flagged\nfmt/1,fmt/2\n,fmt/3", "fmt/1|fmt/2 fmt/3"),
            ("Migrate to,PUID,Status\nfmt/2,fmt/1,flagged", "|fmt/1"),
            ("PUID,Preferred format,Status\nfmt/1,PDF/A,flagged", "|fmt/1"),
            ("Name,PUID,Status\nMPEG/4,fmt/1,flagged\nUnlisted,,flagged", "|fmt/1"),
        ] {
            assert_eq!(lists(csv), expected, "{csv}");
        }
    }

    #[test]
    fn what_could_be_read_in_two_ways_is_refused_with_its_line_and_value() {
        for (csv, start) in [
            ("fmt/1,accepted\nfmt/2,perhaps", "line 2: \"perhaps\" is neither"),
            ("PUID,Status\nfmt/1,Verboten", "line 2: \"Verboten\" is neither"),
            ("PUID,Status\nfmt/1,ok\nfmt/2,", "line 3: \"\" is neither"),
            ("fmt/1,Verboten", "line 1: \"Verboten\" in column 2 may or may not"),
            ("PUID,Obsolete\nfmt/1,yes", "line 2: \"yes\" under \"Obsolete\" may or may not"),
            ("fmt/1,yes,no", "line 1: \"yes\" in column 2 may or may not"),
            ("PUID,Flagged\nfmt/1,soon", "line 2: \"soon\" under \"Flagged\" is neither"),
            ("PUID,Notes\nfmt/1,Obsolete", "line 2: \"Obsolete\" under \"Notes\" may or may not"),
            ("PUID,Name\nfmt/1,GIF (banned)", "line 2: \"GIF (banned)\" may speak against"),
            ("What we never take\nPUID\nfmt/1", "line 1: \"What we never take\" may speak"),
            ("PUID,Flagged\nfmt/1,", "line 1: no format is accepted or flagged"),
            ("Verboten\nfmt/1", "line 1: \"Verboten\" does not say"),
            ("PUID,Flagged,Status\nfmt/1,yes,ok", "line 2: \"ok\" in column 3 means accepted"),
            ("fmt/1,ok\nfmt/1,flagged", "line 2: \"fmt/1\" is flagged, but line 1"),
            ("fmt 1,flagged\nfmt/2,ok", "line 1: \"fmt 1\" is not a PUID"),
            ("PUID,Status\nfmt/018,flagged", "line 2: \"fmt/018\" is not a PUID"),
            ("PUID,Status\nfmt/1-5,flagged", "line 2: \"fmt/1-5\" is not a PUID"),
            ("fmt/1,fmt/2,flagged", "line 1: \"fmt/2\" in column 2 is in a second column"),
            ("PUID,Status\nfmt/1,ok\n,fmt/2 too", "line 3: \"fmt/2 too\" is not in the column"),
        ] {
            let message = Policy::parse(csv.as_bytes()).unwrap_err().to_string();
            assert!(message.starts_with(start), "{csv}: {message}");
        }
    }
}
