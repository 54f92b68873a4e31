//! The list of fields. A new one needs a variant and a declaration, both here.

use std::borrow::Cow;

use super::{Choice, Declaration, Fit, Read, Value, ValueType};
use crate::finding::FindingKind;
use crate::identify::{FileKind, Identification, Method, RiskLevel};
use crate::profile::{Address, Decision, Kind, Node, Record, Status};
use crate::properties::Key;
use crate::source::HashAlgorithm;

/// In the order in which they are offered.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, strum::EnumIter)]
pub(crate) enum Field {
    #[default]
    FileName,
    FormatName,
    FormatVersion,
    Puid,
    MimeType,
    Method,
    FileSize,
    LastModified,
    ExtensionMismatch,
    FileExt,
    FormatCount,
    Status,
    Finding,
    Hash,
    Decision,
    Tags,
    Note,
    Folder,
    FileKind,
    Type,
    Year,
    BestYear,
    FirstBytes,
    Copies,
    Risk,
    LastCopy,
    LookAgain,
    Id,
    ParentId,
    Uri,
    FilePath,
    Evidence,
    Error,
    LooksLike,
    LastModifiedZoned,
    Md5,
    Sha1,
    Sha256,
    Sha512,
    Created,
    Title,
    Author,
    Application,
    Pages,
    Width,
    Height,
    Duration,
}

impl Field {
    pub fn declaration(self) -> Declaration {
        let field = Declaration::new;
        match self {
            Self::FileName => field("Name", ValueType::Text, Read::Row(name))
                .in_filters("file_name", "minutes")
                .in_exports("NAME")
                .sheet_width(40)
                .in_table("Name", 270.0, Fit::Stretch),
            Self::FormatName => {
                field("Format", ValueType::Text, Read::Format(|format| &format.name))
                    .in_filters("format_name", "Word")
                    .in_exports("FORMAT_NAME")
                    .sheet_width(40)
                    .in_table("Format", 170.0, Fit::Stretch)
            }
            Self::FormatVersion => {
                field("Version", ValueType::Text, Read::Format(|format| &format.version))
                    .in_exports("FORMAT_VERSION")
                    .in_table("Version", 68.0, Fit::Text)
            }
            Self::Puid => {
                field("PUID", ValueType::Identifier, Read::Format(|format| format.puid.as_str()))
                    .in_filters("puid", "fmt/11 fmt/12")
                    .in_exports("PUID")
                    .in_table("PUID", 86.0, Fit::Text)
            }
            Self::MimeType => {
                field("MIME type", ValueType::Identifier, Read::Format(|format| &format.mime_type))
                    .in_filters("mime_type", "image/tiff")
                    .in_exports("MIME_TYPE")
                    .sheet_width(20)
                    .in_table("MIME type", 120.0, Fit::Text)
            }
            Self::Method => field("Method", ValueType::Choice(methods), Read::Result(method))
                .in_filters("method", "EXTENSION")
                .in_exports("METHOD")
                .in_table("Method", 82.0, Fit::Text),
            Self::FileSize => field("Size", ValueType::Size, Read::Row(size))
                .in_filters("file_size", "10MB")
                .in_exports("SIZE")
                .in_table("Size", 70.0, Fit::Number),
            Self::LastModified => field("Modified", ValueType::Date, Read::Row(modified))
                .in_filters("last_modified", "2011-03-25")
                .in_exports("LAST_MODIFIED")
                .sheet_width(20)
                .in_table("Modified", 134.0, Fit::Text),
            Self::ExtensionMismatch => {
                field("Extension mismatch", ValueType::Flag, Read::Result(mismatch))
                    .in_filters("extension_mismatch", "true")
                    .in_exports("EXTENSION_MISMATCH")
                    .in_table("Mismatch", 90.0, Fit::Text)
            }
            Self::FileExt => field("Extension", ValueType::Extension, Read::Row(extension))
                .in_filters("file_ext", "doc docx")
                .in_exports("EXT")
                .in_table("Extension", 90.0, Fit::Text),
            Self::FormatCount => {
                field("Number of formats", ValueType::Count, Read::Row(format_count))
                    .in_filters("format_count", "1")
                    .in_exports("FORMAT_COUNT")
                    .in_table("Formats", 80.0, Fit::Number)
            }
            Self::Status => field("Status", ValueType::Choice(statuses), Read::Row(status))
                .in_filters("status", "ERROR")
                .in_exports("STATUS")
                .in_table("Status", 110.0, Fit::Text),
            Self::Finding => field("Finding", ValueType::Choice(findings), Read::Findings)
                .in_filters("finding", "damaged")
                .in_exports("FINDINGS")
                .sheet_width(40)
                .in_table("Findings", 220.0, Fit::Stretch),
            Self::Hash => field("Checksum", ValueType::Checksum, Read::Checksum)
                .in_filters("hash", "9f86d081…")
                .in_exports("HASH")
                .in_table("Checksum", 170.0, Fit::Text),
            Self::Decision => field("Decision", ValueType::Choice(decisions), Read::Row(decision))
                .in_filters("decision", "EXCLUDE")
                .in_exports("DECISION")
                .in_table("Decision", 116.0, Fit::Text),
            Self::Tags => field("Tag", ValueType::Text, Read::Tags)
                .in_filters("tag", "personal")
                .in_exports("TAGS")
                .sheet_width(20)
                .in_table("Tags", 120.0, Fit::Text),
            Self::Note => field("Note", ValueType::Text, Read::Row(note))
                .in_filters("note", "donor")
                .in_exports("NOTE")
                .sheet_width(40)
                .in_table("Note", 180.0, Fit::Stretch),
            Self::Folder => {
                field("Folder", ValueType::Text, Read::Folder).in_table("Folder", 140.0, Fit::Path)
            }
            Self::FileKind => field("Kind", ValueType::Choice(file_kinds), Read::Row(file_kind))
                .in_filters("kind", "image")
                .in_exports("KIND")
                .in_table("Kind", 96.0, Fit::Text),
            Self::Type => field("Type", ValueType::Choice(kinds), Read::Row(kind))
                .in_filters("type", "FILE")
                .in_exports("TYPE"),
            Self::Year => field("Year modified", ValueType::Year, Read::Row(modified))
                .in_filters("year", "2011"),
            Self::BestYear => field("Best year", ValueType::Count, Read::Row(best_year))
                .in_filters("best_year", "1998"),
            Self::FirstBytes => field("First bytes", ValueType::Bytes, Read::Row(first_bytes))
                .in_filters("first_bytes", "716F6966"),
            Self::Copies => {
                field("Number of copies", ValueType::Count, Read::Copies).in_filters("copies", "1")
            }
            Self::Risk => {
                field("Risk", ValueType::Choice(risks), Read::Risk).in_filters("risk", "high")
            }
            Self::LastCopy => field("Last copy excluded", ValueType::Flag, Read::LastCopy)
                .in_filters("last_copy", "true"),
            Self::LookAgain => field("To look at again", ValueType::Flag, Read::Row(look_again))
                .in_filters("look_again", "true")
                .in_exports("LOOK_AGAIN"),
            Self::Id => field("ID", ValueType::Count, Read::ExportId).in_exports("ID"),
            Self::ParentId => {
                field("Parent's ID", ValueType::Count, Read::ExportParentId).in_exports("PARENT_ID")
            }
            Self::Uri => field("URI", ValueType::Text, Read::Address(Address::uri))
                .in_exports("URI")
                .sheet_width(40),
            Self::FilePath => field("Path", ValueType::Text, Read::Address(Address::path))
                .in_exports("FILE_PATH")
                .sheet_width(40),
            Self::Evidence => field("Evidence", ValueType::Text, Read::Record(evidence))
                .in_exports("EVIDENCE")
                .sheet_width(40),
            Self::Error => field("Error", ValueType::Text, Read::Record(error))
                .in_exports("ERROR")
                .sheet_width(40),
            Self::LooksLike => {
                field("Looks like", ValueType::Text, Read::Detail(FindingKind::Nearly))
                    .in_filters("looks_like", "PDF")
                    .in_exports("LOOKS_LIKE")
                    .sheet_width(40)
                    .in_table("Looks like", 240.0, Fit::Stretch)
            }
            Self::LastModifiedZoned => {
                field("Modified, with zone", ValueType::Text, Read::Record(modified_with_zone))
                    .in_exports("LAST_MODIFIED_ZONED")
            }
            Self::Md5 => checksum("MD5", "MD5_HASH", |record| digest(record, HashAlgorithm::Md5)),
            Self::Sha1 => {
                checksum("SHA-1", "SHA1_HASH", |record| digest(record, HashAlgorithm::Sha1))
            }
            Self::Sha256 => {
                checksum("SHA-256", "SHA256_HASH", |record| digest(record, HashAlgorithm::Sha256))
            }
            Self::Sha512 => {
                checksum("SHA-512", "SHA512_HASH", |record| digest(record, HashAlgorithm::Sha512))
            }
            Self::Created => field("Created", ValueType::Date, Read::Property(Key::Created))
                .in_filters("created", "2011-03-25")
                .in_exports("CREATED")
                .sheet_width(26)
                .in_table("Created", 190.0, Fit::Text),
            Self::Title => field("Title", ValueType::Text, Read::Property(Key::Title))
                .in_filters("title", "minutes")
                .in_exports("TITLE")
                .sheet_width(40)
                .in_table("Title", 200.0, Fit::Stretch),
            Self::Author => field("Author", ValueType::Text, Read::Property(Key::Author))
                .in_filters("author", "Smith")
                .in_exports("AUTHOR")
                .sheet_width(20)
                .in_table("Author", 140.0, Fit::Text),
            Self::Application => {
                field("Application", ValueType::Text, Read::Property(Key::Application))
                    .in_filters("application", "Word")
                    .in_exports("APPLICATION")
                    .sheet_width(20)
                    .in_table("Application", 160.0, Fit::Text)
            }
            Self::Pages => field("Pages", ValueType::Count, Read::Property(Key::Pages))
                .in_filters("pages", "100")
                .in_exports("PAGES")
                .in_table("Pages", 64.0, Fit::Number),
            Self::Width => field("Width", ValueType::Count, Read::Property(Key::Width))
                .in_filters("width", "3000")
                .in_exports("WIDTH")
                .in_table("Width", 64.0, Fit::Number),
            Self::Height => field("Height", ValueType::Count, Read::Property(Key::Height))
                .in_filters("height", "2000")
                .in_exports("HEIGHT")
                .in_table("Height", 64.0, Fit::Number),
            Self::Duration => {
                field("Duration in seconds", ValueType::Count, Read::Property(Key::Duration))
                    .in_filters("duration", "3600")
                    .in_exports("DURATION")
                    .in_table("Duration in seconds", 140.0, Fit::Number)
            }
        }
    }
}

fn checksum(
    label: &'static str,
    heading: &'static str,
    read: fn(&Record) -> Value<'_>,
) -> Declaration {
    Declaration::new(label, ValueType::Checksum, Read::Record(read)).in_exports(heading)
}

fn name(node: Node<'_>) -> Value<'_> {
    Value::text(node.name())
}

fn extension(node: Node<'_>) -> Value<'_> {
    Value::Text(lower_case(node.extension()))
}

fn size(node: Node<'_>) -> Value<'_> {
    Value::optional_number(node.size())
}

fn modified(node: Node<'_>) -> Value<'_> {
    Value::optional_time(node.modified())
}

fn best_year(node: Node<'_>) -> Value<'_> {
    Value::optional_number(node.best_year().map(|year| year.unsigned_abs().into()))
}

/// No zone is given for a date that its archive stored without one.
fn modified_with_zone(record: &Record) -> Value<'_> {
    if record.verdict.has_date_without_zone() {
        return Value::text(Value::optional_time(record.modified).into_text());
    }
    Value::optional_text(record.modified.map(crate::time::with_offset))
}

fn format_count(node: Node<'_>) -> Value<'_> {
    if node.is_folder() {
        Value::Absent
    } else {
        Value::Number(node.identification().hits.len() as u64)
    }
}

fn status(node: Node<'_>) -> Value<'_> {
    Value::text(node.status().label())
}

fn kind(node: Node<'_>) -> Value<'_> {
    Value::text(node.kind().label())
}

fn file_kind(node: Node<'_>) -> Value<'_> {
    Value::optional_text(node.file_kind().map(FileKind::label))
}

fn decision(node: Node<'_>) -> Value<'_> {
    Value::optional_text(node.decision_label())
}

fn look_again(node: Node<'_>) -> Value<'_> {
    Value::Flag(node.catalog().to_look_at_again().contains(node.id))
}

fn note(node: Node<'_>) -> Value<'_> {
    Value::text(node.note())
}

fn first_bytes(node: Node<'_>) -> Value<'_> {
    Value::text(hex::encode(node.first_bytes()))
}

fn method(identification: &Identification) -> Value<'_> {
    Value::optional_text(identification.method.map(Method::label))
}

fn mismatch(identification: &Identification) -> Value<'_> {
    Value::Flag(identification.mismatch())
}

fn evidence(record: &Record) -> Value<'_> {
    let mut parts = Vec::new();
    for evidence in &record.verdict.evidence {
        parts.push(format!("{}: {}", evidence.puid, evidence.lines().join(". ")));
    }
    Value::text(parts.join("; "))
}

fn error(record: &Record) -> Value<'_> {
    Value::optional_text(record.error.as_ref())
}

fn digest(record: &Record, algorithm: HashAlgorithm) -> Value<'_> {
    Value::optional_text(record.digests.get(&algorithm))
}

/// The keys are DROID's.
fn methods() -> Vec<Choice> {
    vec![
        ("BINARY_SIGNATURE".to_owned(), Method::Signature.label()),
        ("CONTAINER".to_owned(), Method::Container.label()),
        ("EXTENSION".to_owned(), Method::Extension.label()),
        ("NULL".to_owned(), "Not identified"),
    ]
}

fn statuses() -> Vec<Choice> {
    Status::ALL.iter().map(|status| keyed_as_droid_does(status.label())).collect()
}

fn kinds() -> Vec<Choice> {
    Kind::ALL.iter().map(|kind| keyed_as_droid_does(kind.label())).collect()
}

fn file_kinds() -> Vec<Choice> {
    FileKind::all().map(|kind| (kind.key(), kind.label())).collect()
}

fn risks() -> Vec<Choice> {
    RiskLevel::worst_first().map(|level| (level.key(), level.label())).collect()
}

fn decisions() -> Vec<Choice> {
    let mut choices = Decision::ALL.map(|decision| keyed_as_droid_does(decision.label())).to_vec();
    choices.push(("NULL".to_owned(), Decision::UNDECIDED));
    for label in [Decision::PARTLY_RESTRICTED, Decision::PARTLY_EXCLUDED] {
        choices.push((label.to_lowercase().replace(' ', "-"), label));
    }
    choices
}

fn findings() -> Vec<Choice> {
    FindingKind::all().map(|kind| (kind.key().to_owned(), kind.label())).collect()
}

/// "Not done" has the key `NOT_DONE`.
fn keyed_as_droid_does(label: &'static str) -> Choice {
    (label.to_uppercase().replace(' ', "_"), label)
}

/// Copies nothing if the text is lower-case ASCII already, as most is.
pub(in crate::profile) fn lower_case(text: &str) -> Cow<'_, str> {
    if !text.is_ascii() {
        return text.to_lowercase().into();
    }
    // With no early exit, the compiler tests many bytes at once.
    let has_capitals = text.bytes().fold(false, |found, byte| found | byte.is_ascii_uppercase());
    if has_capitals { text.to_ascii_lowercase().into() } else { text.into() }
}
