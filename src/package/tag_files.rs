//! The files that make a folder a bag.

use super::copy::Copied;
use super::documents::Written;
use super::info::{InfoLine, OXUM_LABEL, SIZE_LABEL};
use super::{BagLayout, BagVersion, Packaging};
use crate::bag::DECLARATION;
use crate::error::Result;
use crate::{text, time};

use sha2::{Digest, Sha256};

const MANIFEST: &str = "manifest-sha256.txt";
const TAG_MANIFEST: &str = "tagmanifest-sha256.txt";
const INFO: &str = "bag-info.txt";
pub(super) const NAMES: [&str; 4] = [DECLARATION, MANIFEST, TAG_MANIFEST, INFO];

pub(super) fn write_all_but_declaration(
    bag: &Packaging,
    copies: &[Copied],
    documents: &[Written],
) -> Result<()> {
    let destination = &bag.destination;
    let version = bag.request.version;
    let (in_payload, beside_payload) = match bag.request.layout {
        BagLayout::Standard => (&[][..], documents),
        BagLayout::Archivematica => (documents, &[][..]),
    };

    let manifest = Written::new(destination, MANIFEST, |out| {
        for (file, copy) in bag.checked.plan.files.iter().zip(copies) {
            writeln!(out, "{}  {}", copy.sha256, escaped(&file.path, version))?;
        }
        for document in in_payload {
            writeln!(out, "{}  {}", document.sha256, escaped(&document.path, version))?;
        }
        Ok(())
    })?;
    let info = Written::new(destination, INFO, |out| {
        for line in info_lines(bag, in_payload) {
            writeln!(out, "{line}")?;
        }
        Ok(())
    })?;
    Written::new(destination, TAG_MANIFEST, |out| {
        writeln!(out, "{}  {DECLARATION}", hex::encode(Sha256::digest(declaration(version))))?;
        for file in [&info, &manifest].into_iter().chain(beside_payload) {
            writeln!(out, "{}  {}", file.sha256, escaped(&file.path, version))?;
        }
        Ok(())
    })?;
    destination.flush_root()
}

fn declaration(version: BagVersion) -> String {
    format!("BagIt-Version: {}\nTag-File-Character-Encoding: UTF-8\n", version.key())
}

pub(super) fn write_declaration(bag: &Packaging) -> Result<()> {
    let text = declaration(bag.request.version);
    Written::new(&bag.destination, DECLARATION, |out| Ok(out.write_all(text.as_bytes())?))?;
    Ok(())
}

fn escaped(path: &str, version: BagVersion) -> String {
    let path = match version {
        BagVersion::Rfc8493 => path.replace('%', "%25"),
        BagVersion::Draft => path.to_owned(),
    };
    path.replace('\r', "%0D").replace('\n', "%0A")
}

/// The user's lines, and then this program's, less any that the user gave.
fn info_lines(bag: &Packaging, documents_in_payload: &[Written]) -> Vec<InfoLine> {
    let bytes =
        bag.checked.plan.bytes() + documents_in_payload.iter().map(|file| file.size).sum::<u64>();
    let files = bag.checked.plan.files.len() + documents_in_payload.len();
    let today = time::local(time::now()).unwrap_or_default().date();
    let mut lines = bag.request.info.clone();
    for own in [
        InfoLine::new("Bag-Software-Agent", concat!("Stocktake ", env!("CARGO_PKG_VERSION"))),
        InfoLine::new("Bagging-Date", today),
        InfoLine::new(SIZE_LABEL, text::size(bytes)),
        InfoLine::new(OXUM_LABEL, format!("{bytes}.{files}")),
    ] {
        if !lines.iter().any(|line| line.label.eq_ignore_ascii_case(&own.label)) {
            lines.push(own);
        }
    }
    lines
}
