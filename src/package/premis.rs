//! PREMIS 3: an object for each file, and the events that all of them share.

use std::io::{self, Write};

use sha2::{Digest, Sha256};

use super::copy::Copied;
use super::plan::Item;
use super::{BagLayout, Packaging};
use crate::error::Result;
use crate::identify::{Identification, Method};
use crate::profile::{Catalog, Node};
use crate::source::HashAlgorithm;
use crate::time;

const ROOT: &str = r#"premis xmlns="http://www.loc.gov/premis/v3" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.loc.gov/premis/v3 https://www.loc.gov/standards/premis/v3/premis.xsd" version="3.0""#;
const THIS_PROGRAM: &str = concat!("Stocktake ", env!("CARGO_PKG_VERSION"));

/// The one event that only some files have.
const UNPACKING: &str = "unpacking";

struct Event {
    id: String,
    kind: &'static str,
    time: i64,
    detail: String,
    outcome: &'static str,
    agent: String,
}

/// `catalog` has relative addresses.
pub(super) fn write(
    bag: &Packaging,
    catalog: &Catalog,
    copies: &[Copied],
    out: &mut dyn Write,
) -> Result<()> {
    // No two bags are written to one place at one moment, so this makes identifiers unique.
    let seed = format!("{} {}", bag.destination.root, jiff::Timestamp::now());
    let events = events(bag, &seed);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let mut xml = Xml { out, open: Vec::new() };
    xml.open(ROOT)?;
    for (file, copy) in bag.checked.plan.files.iter().zip(copies) {
        xml.open(r#"object xsi:type="file""#)?;
        xml.identifier("objectIdentifier", "UUID", &uuid(&seed, &file.path))?;
        if let Some(node) = catalog.get(file.id) {
            write_object(&mut xml, bag, node, file, copy)?;
        }
        for event in events.iter().filter(|event| file.is_member || event.kind != UNPACKING) {
            xml.identifier("linkingEventIdentifier", "UUID", &event.id)?;
        }
        xml.close()?;
    }
    for event in &events {
        write_event(&mut xml, event)?;
    }
    let mut agents: Vec<_> = events.iter().map(|event| &event.agent).collect();
    agents.dedup();
    for agent in agents {
        xml.open("agent")?;
        xml.identifier("agentIdentifier", "local", agent)?;
        xml.leaf("agentName", agent)?;
        xml.leaf("agentType", "software")?;
        xml.close()?;
    }
    Ok(xml.close()?)
}

/// Those of the scan come first.
fn events(bag: &Packaging, seed: &str) -> Vec<Event> {
    let run = &bag.checked.selection.run;
    let mut events = Vec::new();
    let mut add = |kind, time, agent: &str, outcome, detail: String| {
        let id = uuid(seed, &events.len().to_string());
        events.push(Event { id, kind, time, detail, outcome, agent: agent.to_owned() });
    };
    let scanned = run.finished.unwrap_or(run.started);
    let signatures = format!("PRONOM signatures: {}", run.signatures);
    add("format identification", scanned, &run.program, "success", signatures);
    if let Some(algorithm) = bag.checked.selection.catalog.algorithm {
        let detail = format!("{} of the source, during the scan", algorithm.label());
        add("message digest calculation", scanned, &run.program, "success", detail);
    }
    let now = time::now();
    if bag.checked.plan.unpacked().next().is_some() {
        let detail = "Taken out of an archive or mailbox of which only part was cleared; \
                      unpacked.csv gives its place there";
        add(UNPACKING, now, THIS_PROGRAM, "success", detail.to_owned());
    }
    let copied = format!("Copied into a BagIt {} bag, and read back", bag.request.version.key());
    add("replication", now, THIS_PROGRAM, "success", copied);
    add("message digest calculation", now, THIS_PROGRAM, "success", "SHA-256 of the copy".into());
    let checked = format!("Compared with the scan by {}", bag.basis());
    // Without a checksum from the scan, no fixity has been checked.
    if bag.checked.selection.catalog.algorithm.is_some() {
        add("fixity check", now, THIS_PROGRAM, "pass", checked);
    }
    events
}

fn write_object(
    xml: &mut Xml,
    bag: &Packaging,
    node: Node,
    file: &Item,
    copy: &Copied,
) -> io::Result<()> {
    xml.open("objectCharacteristics")?;
    write_fixity(xml, HashAlgorithm::Sha256, &copy.sha256)?;
    if let Some((algorithm, checksum)) = &file.checksum
        && *algorithm != HashAlgorithm::Sha256
    {
        write_fixity(xml, *algorithm, checksum)?;
    }
    xml.leaf("size", &file.size.to_string())?;
    write_formats(xml, node.identification())?;
    xml.close()?;
    match bag.request.layout {
        BagLayout::Standard => xml.leaf("originalName", &node.address().path())?,
        // Archivematica finds an object's file by this name.
        BagLayout::Archivematica => xml.leaf("originalName", &file.path)?,
    }
    xml.open("storage")?;
    xml.identifier("contentLocation", "path in the bag", &file.path)?;
    xml.close()
}

fn write_fixity(xml: &mut Xml, algorithm: HashAlgorithm, checksum: &str) -> io::Result<()> {
    xml.open("fixity")?;
    xml.leaf("messageDigestAlgorithm", algorithm.label())?;
    xml.leaf("messageDigest", checksum)?;
    xml.close()
}

fn write_formats(xml: &mut Xml, identification: &Identification) -> io::Result<()> {
    if identification.hits.is_empty() {
        xml.open("format")?;
        xml.open("formatDesignation")?;
        xml.leaf("formatName", "unknown")?;
        xml.close()?;
        xml.close()?;
    }
    for hit in &identification.hits {
        let format = &hit.format;
        xml.open("format")?;
        xml.open("formatDesignation")?;
        xml.leaf("formatName", &format.name)?;
        if !format.version.is_empty() {
            xml.leaf("formatVersion", &format.version)?;
        }
        xml.close()?;
        xml.open("formatRegistry")?;
        xml.leaf("formatRegistryName", if format.puid.is_official() { "PRONOM" } else { "local" })?;
        xml.leaf("formatRegistryKey", &format.puid.to_string())?;
        xml.close()?;
        if identification.method == Some(Method::Extension) {
            xml.leaf("formatNote", "Identified only by the name's extension")?;
        }
        if identification.hits.len() > 1 {
            xml.leaf("formatNote", "One of several formats that match")?;
        }
        xml.close()?;
    }
    Ok(())
}

fn write_event(xml: &mut Xml, event: &Event) -> io::Result<()> {
    xml.open("event")?;
    xml.identifier("eventIdentifier", "UUID", &event.id)?;
    xml.leaf("eventType", event.kind)?;
    xml.leaf("eventDateTime", &time::with_offset(event.time))?;
    xml.open("eventDetailInformation")?;
    xml.leaf("eventDetail", &event.detail)?;
    xml.close()?;
    xml.open("eventOutcomeInformation")?;
    xml.leaf("eventOutcome", event.outcome)?;
    xml.close()?;
    xml.identifier("linkingAgentIdentifier", "local", &event.agent)?;
    xml.close()
}

/// A UUID of version 8, which RFC 9562 gives to those that are made from a SHA-256 checksum.
fn uuid(seed: &str, name: &str) -> String {
    let mut bytes = Sha256::digest(format!("{seed} {name}"));
    bytes[6] = bytes[6] & 0x0F | 0x80;
    bytes[8] = bytes[8] & 0x3F | 0x80;
    [0..4, 4..6, 6..8, 8..10, 10..16].map(|part| hex::encode(&bytes[part])).join("-")
}

/// Writes indented elements.
struct Xml<'a> {
    out: &'a mut dyn Write,
    /// The names of the elements that are not yet closed.
    open: Vec<&'static str>,
}

impl Xml<'_> {
    fn line(&mut self, content: std::fmt::Arguments) -> io::Result<()> {
        const INDENT: &[u8] = b"  ";
        for _ in &self.open {
            self.out.write_all(INDENT)?;
        }
        writeln!(self.out, "{content}")
    }

    /// `tag` is a name, and any attributes.
    fn open(&mut self, tag: &'static str) -> io::Result<()> {
        self.line(format_args!("<{tag}>"))?;
        self.open.push(tag.split(' ').next().unwrap_or(tag));
        Ok(())
    }

    fn close(&mut self) -> io::Result<()> {
        let name = self.open.pop().unwrap_or_default();
        self.line(format_args!("</{name}>"))
    }

    fn leaf(&mut self, name: &str, value: &str) -> io::Result<()> {
        self.line(format_args!("<{name}>{}</{name}>", crate::xml::escaped(value)))
    }

    /// An element that holds a `nameType` and a `nameValue`.
    fn identifier(&mut self, name: &'static str, kind: &str, value: &str) -> io::Result<()> {
        self.open(name)?;
        self.leaf(&format!("{name}Type"), kind)?;
        self.leaf(&format!("{name}Value"), value)?;
        self.close()
    }
}
