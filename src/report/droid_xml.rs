//! Breakdowns as DROID's report XML. Archives query it by the names of its elements and sections.

use std::io::Write;

use super::breakdown::{Breakdown, Figure};
use super::grouping::{Group, Grouping};
use crate::analysis::{Selection, Sizes};
use crate::error::Result;
use crate::profile::RunState;
use crate::source::HashAlgorithm;
use crate::time;
use crate::xml::escaped;

/// DROID's description of each section, in DROID's order. These are not the reports' titles.
const SECTIONS: [(Breakdown, &str); 10] = [
    (Breakdown::Count, "File & folder count"),
    (Breakdown::UnreadableFiles, "Unreadable files"),
    (Breakdown::UnreadableFolders, "Unreadable folders"),
    (Breakdown::Sizes, "File count and sizes"),
    (Breakdown::ByExtension, "File sizes per extension"),
    (Breakdown::ByPuid, "File sizes per PUID"),
    (Breakdown::ByMimeType, "File sizes per MIME type"),
    (Breakdown::ByYear, "File count and sizes per year last modified"),
    (Breakdown::ByYearAndMonth, "File count and sizes per year and month last modified"),
    (Breakdown::ByMonth, "File count and sizes by month last modified"),
];

pub(super) fn write(
    title: &str,
    breakdowns: &[Breakdown],
    selections: &[Selection],
    left_out: &[String],
    out: &mut dyn Write,
) -> Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, "<Report>")?;
    writeln!(out, "  {}", element("Title", title))?;
    // This is not DROID's. Without it the figures would claim to cover every file.
    if !left_out.is_empty() {
        writeln!(out, "  {}", element("LeftOut", &left_out.join(" ")))?;
    }
    writeln!(out, "  <Profiles>")?;
    for (index, selection) in selections.iter().enumerate() {
        write_profile(index, selection, out)?;
    }
    writeln!(out, "  </Profiles>")?;
    writeln!(out, "  <ReportItems>")?;
    for (breakdown, description) in SECTIONS {
        if breakdowns.contains(&breakdown) {
            write_item(breakdown, description, selections, out)?;
        }
    }
    writeln!(out, "  </ReportItems>")?;
    writeln!(out, "</Report>")?;
    Ok(())
}

/// The attributes that tie a `ProfileSummary` to its `Profile`.
fn profile_attributes(index: usize, selection: &Selection) -> String {
    format!(r#"Id="{}" Name="{}""#, index + 1, escaped(&selection.profile.name()))
}

fn write_profile(index: usize, selection: &Selection, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "    <Profile {}>", profile_attributes(index, selection))?;
    for (name, text) in profile_facts(selection) {
        writeln!(out, "      {}", element(name, &text))?;
    }
    writeln!(out, "      <ProfileSpec>")?;
    writeln!(out, "        <Resources>")?;
    for root in selection.roots() {
        let address = root.address();
        let children = element("Uri", &address.uri()) + &element("Path", &address.path());
        if root.is_folder() {
            let recurse = selection.run.options.recurse;
            writeln!(out, r#"          <Dir Recursive="{recurse}">{children}</Dir>"#)?;
        } else {
            writeln!(out, "          <File>{children}</File>")?;
        }
    }
    writeln!(out, "        </Resources>")?;
    writeln!(out, "      </ProfileSpec>")?;
    writeln!(out, "    </Profile>")?;
    Ok(())
}

/// The simple elements of a `Profile`, as names and texts.
fn profile_facts(selection: &Selection) -> Vec<(&'static str, String)> {
    let run = &selection.run;
    let state = match run.state {
        RunState::Finished | RunState::Imported => "FINISHED",
        RunState::Unfinished => "STOPPED",
    };
    let mut facts =
        vec![("CreatedDate", time::with_offset(run.started)), ("State", state.to_owned())];
    // A CSV does not say when or how its files were scanned.
    if run.state != RunState::Imported {
        facts.push(("StartDate", time::with_offset(run.started)));
        if let Some(finished) = run.finished {
            facts.push(("EndDate", time::with_offset(finished)));
        }
        if let Some(version) = number_after("V", &run.signatures) {
            facts.push(("SignatureFileVersion", version.to_owned()));
        }
        if let Some(version) = number_after("containers ", &run.signatures) {
            facts.push(("ContainerSignatureFileVersion", version.to_owned()));
        }
        let hash = HashAlgorithm::main(&run.options.hashes);
        facts.push(("GenerateHash", hash.is_some().to_string()));
        if let Some(hash) = hash {
            facts.push(("HashAlgorithm", hash.key().to_owned()));
        }
        let max_bytes = run.options.max_bytes.map_or("-1".to_owned(), |limit| limit.to_string());
        facts.push(("MaxBytesToScan", max_bytes));
        facts.push(("MatchAllExtensions", run.options.match_all_extensions.to_string()));
    }
    // These two are not DROID's. Without them the figures would claim to cover every file.
    facts.push(("Completeness", selection.completeness().sentence()));
    if !selection.filter.is_empty() {
        facts.push(("FilterDescription", selection.filter.clone()));
    }
    facts
}

/// A version in a run's description of its signatures, such as "V122, containers 20260119".
fn number_after<'a>(prefix: &str, signatures: &'a str) -> Option<&'a str> {
    let rest = signatures.split(", ").find_map(|part| part.strip_prefix(prefix))?;
    rest.split(|character: char| !character.is_ascii_digit()).next().filter(|n| !n.is_empty())
}

fn write_item(
    breakdown: Breakdown,
    description: &str,
    selections: &[Selection],
    out: &mut dyn Write,
) -> Result<()> {
    let has_sizes = breakdown.figures().len() > 1;
    let field = if has_sizes { "FILE_SIZE" } else { "FILE_NAME" };
    writeln!(out, "    <ReportItem>")?;
    writeln!(out, "      <Specification>")?;
    writeln!(out, "        {}", element("Description", description))?;
    writeln!(out, "        {}", element("Field", field))?;
    writeln!(
        out,
        "        <GroupByFields>{}</GroupByFields>",
        group_by_fields(breakdown.grouping())
    )?;
    writeln!(out, "      </Specification>")?;
    writeln!(out, "      <Groups>")?;
    let mut all_groups = Sizes::default();
    for group in breakdown.groups(selections) {
        write_group(breakdown, &group, selections, out)?;
        all_groups.merge(&group.total());
    }
    writeln!(out, "      </Groups>")?;
    let totals = figure_elements(breakdown, &all_groups);
    writeln!(out, "      <ReportItemAggregateSummary>{totals}</ReportItemAggregateSummary>")?;
    writeln!(out, "    </ReportItem>")?;
    Ok(())
}

/// A `GroupByField` for each of a group's values.
fn group_by_fields(grouping: Grouping) -> String {
    let field = |name| element("Field", name);
    let date_part = |part| element("Function", part) + &field("LAST_MODIFIED_DATE");
    let fields = match grouping {
        Grouping::AllTogether => Vec::new(),
        Grouping::Extension => vec![field("FILE_EXTENSION")],
        Grouping::Puid => ["PUID", "FILE_FORMAT", "FORMAT_VERSION", "MIME_TYPE"].map(field).into(),
        Grouping::MimeType => vec![field("MIME_TYPE")],
        Grouping::Year => vec![date_part("year")],
        Grouping::Month => vec![date_part("month")],
        Grouping::YearAndMonth => vec![date_part("year"), date_part("month")],
    };
    let mut xml = String::new();
    for field in fields {
        xml += &format!("<GroupByField>{field}</GroupByField>");
    }
    xml
}

fn write_group(
    breakdown: Breakdown,
    group: &Group,
    selections: &[Selection],
    out: &mut dyn Write,
) -> Result<()> {
    let values: String = group.labels.iter().map(|label| element("Value", label)).collect();
    writeln!(out, "        <Group>")?;
    writeln!(out, "          <Values>{values}</Values>")?;
    writeln!(out, "          <ProfileSummaries>")?;
    for (index, (selection, sizes)) in selections.iter().zip(&group.by_profile).enumerate() {
        // Stylesheets list a profile's formats or years as the groups that have a summary for it.
        if sizes.count == 0 && !group.labels.is_empty() {
            continue;
        }
        let attributes = profile_attributes(index, selection);
        let name = element("Name", &selection.profile.name());
        let figures = figure_elements(breakdown, sizes);
        writeln!(out, "            <ProfileSummary {attributes}>{name}{figures}</ProfileSummary>")?;
    }
    writeln!(out, "          </ProfileSummaries>")?;
    let totals = figure_elements(breakdown, &group.total());
    writeln!(out, "          <GroupAggregateSummary>{totals}</GroupAggregateSummary>")?;
    writeln!(out, "        </Group>")?;
    Ok(())
}

/// An element for each of the breakdown's figures. One that is not known is left out.
fn figure_elements(breakdown: Breakdown, sizes: &Sizes) -> String {
    let mut xml = String::new();
    for &figure in breakdown.figures() {
        if let Some(number) = figure.value(sizes) {
            xml += &element(element_name(figure), &number.to_string());
        }
    }
    xml
}

fn element_name(figure: Figure) -> &'static str {
    match figure {
        Figure::Count => "Count",
        Figure::TotalBytes => "Sum",
        Figure::Smallest => "Min",
        Figure::Largest => "Max",
        Figure::Average => "Average",
    }
}

fn element(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escaped(text))
}
