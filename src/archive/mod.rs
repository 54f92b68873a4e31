//! Lists the members of an archive, a disc image or a compressed file.
//!
//! [`expand`] hands each [`Member`] to a visitor, in the archive's own order. Nothing is ever
//! written to disk under a member's name: its [`Content`] is a part of the archive or a stream.
//!
//! To add a type of archive, write a reader that declares its [`Facts`]. Then, in this file, add
//! the module, a variant of [`ArchiveType`] and an arm of [`ArchiveType::facts`].

mod dates;
mod dos_names;
mod embedded;
mod ending;
mod facts;
mod image;
mod lzw;
mod member;
mod names;
mod streams;
mod unopenable;

// The readers.
mod compressed;
mod disk;
mod email;
mod fat;
mod hfs;
mod iso;
mod rar;
mod sevenz;
mod tar;
mod udf;
mod web;
mod zip;

use std::io;

use serde::{Deserialize, Serialize};

pub(crate) use email::MessageSummary;
pub(crate) use ending::Ending;
pub(crate) use facts::Holding;
use facts::{Facts, Magic};
pub(crate) use member::{Content, Member, Visit};
pub(crate) use names::CodePage;
pub(crate) use tar::LINK_TO;

use crate::source::{Name, Shared};

/// A type of archive. Settings and profiles store the serialised names. Types are tried, and shown
/// to users, in this order.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    strum::EnumIter,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ArchiveType {
    Zip,
    Tar,
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    Compress,
    #[serde(rename = "7z")]
    SevenZip,
    Rar,
    Iso,
    Udf,
    Fat,
    Hfs,
    Disk,
    Warc,
    Arc,
    Eml,
    Mbox,
    Msg,
    Pst,
}

impl ArchiveType {
    fn facts(self) -> &'static Facts {
        match self {
            Self::Zip => &zip::FACTS,
            Self::Tar => &tar::FACTS,
            Self::Gzip => &compressed::GZIP,
            Self::Bzip2 => &compressed::BZIP2,
            Self::Xz => &compressed::XZ,
            Self::Zstd => &compressed::ZSTD,
            Self::Compress => &compressed::COMPRESS,
            Self::SevenZip => &sevenz::FACTS,
            Self::Rar => &rar::FACTS,
            Self::Iso => &iso::FACTS,
            Self::Udf => &udf::FACTS,
            Self::Fat => &fat::FACTS,
            Self::Hfs => &hfs::FACTS,
            Self::Disk => &disk::FACTS,
            Self::Warc => &web::WARC,
            Self::Arc => &web::ARC,
            Self::Eml => &email::EML,
            Self::Mbox => &email::MBOX,
            Self::Msg => &email::MSG,
            Self::Pst => &email::PST,
        }
    }
}

/// An archive to expand.
pub(crate) struct Archive<'a> {
    pub kind: ArchiveType,
    pub source: Shared<'static>,
    pub name: &'a Name,
    /// For members' names that are not in Unicode.
    pub code_page: Option<CodePage>,
}

/// Visits every member that can be reached. An error means that the listing ended early.
///
/// An error of the kind `PermissionDenied` means that the list of members is encrypted.
pub(crate) fn expand(archive: &Archive, visit: &mut Visit) -> io::Result<Ending> {
    (archive.kind.facts().expand)(archive, visit)
}
