//! Filters, in DROID's vocabulary with a few fields added.
//!
//! A [`Filter`] is a list of [`Criterion`]s, each written as `field operator value`.

mod select;

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Kind, Status};
use crate::error::{Error, Result};
use crate::identify::FindingKind;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Filter {
    pub criteria: Vec<Criterion>,
    /// One criterion is enough. Otherwise all must hold.
    pub any: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Criterion {
    pub field: Field,
    pub operator: Operator,
    pub values: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    FileName,
    FileExt,
    FileSize,
    LastModified,
    Puid,
    FormatName,
    MimeType,
    FormatCount,
    Method,
    ExtensionMismatch,
    Type,
    Status,
    Finding,
    Hash,
    Year,
    FirstBytes,
    Copies,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
    NotEqual,
    Starts,
    Ends,
    Contains,
    NotStarts,
    NotEnds,
    NotContains,
    AnyOf,
    NoneOf,
}

use Operator::*;

const OPERATORS: [(Operator, &str, &str); 14] = [
    (Less, "<", "is less than"),
    (AtMost, "<=", "is at most"),
    (Equal, "=", "is"),
    (AtLeast, ">=", "is at least"),
    (Greater, ">", "is more than"),
    (NotEqual, "<>", "is not"),
    (Starts, "starts", "starts with"),
    (Ends, "ends", "ends with"),
    (Contains, "contains", "contains"),
    (NotStarts, "not starts", "does not start with"),
    (NotEnds, "not ends", "does not end with"),
    (NotContains, "not contains", "does not contain"),
    (AnyOf, "any", "is any of"),
    (NoneOf, "none", "is none of"),
];
const COMPARISON: &[Operator] = &[Greater, AtLeast, Equal, AtMost, Less, NotEqual];
const TEXT: &[Operator] = &[Contains, Equal, Starts, Ends, NotContains, NotEqual, NotStarts, NotEnds];
const SET: &[Operator] = &[AnyOf, NoneOf];
const SET_OR_TEXT: &[Operator] =
    &[AnyOf, NoneOf, Equal, Contains, Starts, Ends, NotEqual, NotContains, NotStarts, NotEnds];

/// Each field with its key, its label, its operators and an example of a value.
const FIELDS: [(Field, &str, &str, &[Operator], &str); 17] = [
    (Field::FileName, "file_name", "Name", TEXT, "minutes"),
    (Field::FileExt, "file_ext", "Extension", SET_OR_TEXT, "doc docx"),
    (Field::FileSize, "file_size", "Size", COMPARISON, "10MB"),
    (Field::LastModified, "last_modified", "Modified", COMPARISON, "2011-03-25"),
    (Field::Puid, "puid", "PUID", SET, "fmt/11 fmt/12"),
    (Field::FormatName, "format_name", "Format", TEXT, "Word"),
    (Field::MimeType, "mime_type", "MIME type", SET, "image/tiff"),
    (Field::FormatCount, "format_count", "Number of formats", COMPARISON, "1"),
    (Field::Method, "method", "Method", SET, "EXTENSION"),
    (Field::ExtensionMismatch, "extension_mismatch", "Extension mismatch", &[Equal, NotEqual], "true"),
    (Field::Type, "type", "Type", SET, "FILE"),
    (Field::Status, "status", "Status", SET, "ERROR"),
    (Field::Finding, "finding", "Finding", SET, "damaged"),
    (Field::Hash, "hash", "Checksum", SET_OR_TEXT, "9f86d081…"),
    (Field::Year, "year", "Year modified", COMPARISON, "2011"),
    (Field::FirstBytes, "first_bytes", "First bytes", TEXT, "716F6966"),
    (Field::Copies, "copies", "Number of copies", COMPARISON, "1"),
];

impl Operator {
    pub fn key(self) -> &'static str {
        OPERATORS[self as usize].1
    }

    /// In words, as suits the field.
    pub fn label(self, field: Field) -> &'static str {
        match (matches!(field, Field::LastModified | Field::Year), self) {
            (true, Less) => "is before",
            (true, AtMost) => "is not after",
            (true, AtLeast) => "is not before",
            (true, Greater) => "is after",
            _ => OPERATORS[self as usize].2,
        }
    }

    fn takes_a_list(self) -> bool {
        matches!(self, AnyOf | NoneOf)
    }
}

impl Field {
    pub fn all() -> impl Iterator<Item = Self> {
        FIELDS.iter().map(|&(field, ..)| field)
    }

    pub fn key(self) -> &'static str {
        FIELDS[self as usize].1
    }

    pub fn label(self) -> &'static str {
        FIELDS[self as usize].2
    }

    pub fn operators(self) -> &'static [Operator] {
        FIELDS[self as usize].3
    }

    pub fn example(self) -> &'static str {
        FIELDS[self as usize].4
    }

    /// The keys and labels of the values, for a field that has a fixed list of them.
    pub fn choices(self) -> Vec<(String, &'static str)> {
        let keyed = |label: &'static str| (label.to_uppercase().replace(' ', "_"), label);
        let listed =
            |pairs: &[(&str, &'static str)]| pairs.iter().map(|&(key, label)| (key.to_owned(), label)).collect();
        match self {
            Self::Type => Kind::ALL.map(|kind| keyed(kind.label())).into(),
            Self::Status => Status::ALL.map(|status| keyed(status.label())).into(),
            Self::Finding => FindingKind::all().map(|kind| (kind.key().to_owned(), kind.label())).collect(),
            Self::ExtensionMismatch => listed(&[("true", "Yes"), ("false", "No")]),
            Self::Method => listed(&[
                ("BINARY_SIGNATURE", "Signature"),
                ("CONTAINER", "Container"),
                ("EXTENSION", "Extension"),
                ("NULL", "Not identified"),
            ]),
            _ => Vec::new(),
        }
    }

    /// A value in its standard spelling, or why it cannot be one.
    fn normalise(self, value: &str) -> Result<String> {
        let refuse =
            || Error::usage(format!("\"{value}\" does not suit {}; write it like {}", self.key(), self.example()));
        let choices = self.choices();
        match self {
            Self::FileSize => crate::text::parse_size(value).map(|bytes| bytes.to_string()),
            Self::FormatCount | Self::Year | Self::Copies => {
                value.parse::<i64>().map(|number| number.to_string()).map_err(|_| refuse())
            }
            Self::LastModified => value.parse::<jiff::civil::Date>().map(|date| date.to_string()).map_err(|_| refuse()),
            Self::FileExt => Ok(value.trim_start_matches('.').to_owned()),
            Self::Hash | Self::FirstBytes => Ok(value.replace(' ', "")),
            _ if choices.is_empty() => Ok(value.to_owned()),
            _ => {
                let found = choices
                    .iter()
                    .find(|(key, label)| key.eq_ignore_ascii_case(value) || label.eq_ignore_ascii_case(value));
                let keys = || choices.iter().map(|(key, _)| key.as_str()).collect::<Vec<_>>().join(", ");
                found
                    .map(|(key, _)| key.clone())
                    .ok_or_else(|| Error::usage(format!("{} is one of {}, not \"{value}\"", self.key(), keys())))
            }
        }
    }
}

impl Criterion {
    /// A criterion from values that are known to suit the field.
    pub fn new<T: ToString>(field: Field, operator: Operator, values: impl IntoIterator<Item = T>) -> Self {
        Self { field, operator, values: values.into_iter().map(|value| value.to_string()).collect() }
    }

    /// A criterion from values as a person typed them. In a list, single quotes protect spaces.
    pub fn typed(field: Field, operator: Operator, text: &str) -> Result<Self> {
        let text = text.trim();
        if text.is_empty() {
            return Err(Error::usage(format!("a value is missing, such as {}", field.example())));
        }
        let unquoted = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(text);
        let words = text.split('\'').enumerate().flat_map(|(index, part)| match index % 2 {
            0 => part.split([' ', ',']).filter(|word| !word.is_empty()).collect(),
            _ => vec![part],
        });
        let values: Vec<_> = if operator.takes_a_list() { words.collect() } else { vec![unquoted] };
        Ok(Self {
            field,
            operator,
            values: values.into_iter().map(|value| field.normalise(value)).collect::<Result<_>>()?,
        })
    }

    pub fn parse(text: &str) -> Result<Self> {
        let parse = || {
            let text = text.trim();
            let (key, rest) =
                text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
            let fields = || Field::all().map(Field::key).collect::<Vec<_>>().join(", ");
            let field = Field::all().find(|field| field.key().eq_ignore_ascii_case(key));
            let field =
                field.ok_or_else(|| Error::usage(format!("\"{key}\" is not a field; the fields are {}", fields())))?;
            let rest = rest.trim_start();
            let other_spellings = [(AnyOf, "any_of"), (NoneOf, "none_of"), (NotEqual, "!=")];
            let spellings = OPERATORS.iter().map(|&(operator, key, _)| (operator, key)).chain(other_spellings);
            let spelled =
                spellings.filter(|(_, key)| rest.get(..key.len()).is_some_and(|start| start.eq_ignore_ascii_case(key)));
            let found =
                spelled.max_by_key(|(_, key)| key.len()).map(|(operator, key)| match (operator, field.operators()) {
                    (Equal, SET) => (AnyOf, key),
                    (NotEqual, SET) => (NoneOf, key),
                    _ => (operator, key),
                });
            match found.filter(|(operator, _)| field.operators().contains(operator)) {
                Some((operator, key)) => Self::typed(field, operator, &rest[key.len()..]),
                None => {
                    let operators: Vec<_> = field.operators().iter().map(|operator| operator.key()).collect();
                    Err(Error::usage(format!("{} takes one of these operators: {}", field.key(), operators.join(", "))))
                }
            }
        };
        parse().map_err(|error| error.about(format!("filter \"{text}\"")))
    }

    /// In words: "Size is more than 10 MB".
    pub fn describe(&self) -> String {
        let choices = self.field.choices();
        let value = |value: &String| match (choices.iter().find(|(key, _)| key == value), value.parse()) {
            (Some((_, label)), _) => (*label).to_owned(),
            (None, Ok(bytes)) if self.field == Field::FileSize => crate::text::size(bytes),
            _ if value.is_empty() => "(none)".to_owned(),
            _ => value.clone(),
        };
        let operator = match (self.operator, self.values.len()) {
            (AnyOf, 1) => Equal,
            (NoneOf, 1) => NotEqual,
            (operator, _) => operator,
        };
        let values: Vec<_> = self.values.iter().map(value).collect();
        format!("{} {} {}", self.field.label(), operator.label(self.field), values.join(", "))
    }
}

/// The form that [`Criterion::parse`] reads.
impl fmt::Display for Criterion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.field.key(), self.operator.key())?;
        self.values.iter().try_for_each(|value| match value.is_empty() || value.contains([' ', ',', '\'']) {
            true => write!(f, " '{value}'"),
            false => write!(f, " {value}"),
        })
    }
}

impl TryFrom<String> for Criterion {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        Self::parse(&text)
    }
}

impl From<Criterion> for String {
    fn from(criterion: Criterion) -> Self {
        criterion.to_string()
    }
}

impl Filter {
    pub fn parse(criteria: &[impl AsRef<str>], any: bool) -> Result<Self> {
        Ok(Self { criteria: criteria.iter().map(|text| Criterion::parse(text.as_ref())).collect::<Result<_>>()?, any })
    }

    /// A filter that needs all of `criteria`.
    pub fn all(criteria: impl IntoIterator<Item = Criterion>) -> Self {
        Self { criteria: criteria.into_iter().collect(), any: false }
    }

    pub fn is_empty(&self) -> bool {
        self.criteria.is_empty()
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> = self.criteria.iter().map(Criterion::describe).collect();
        f.write_str(&parts.join(if self.any { " or " } else { " and " }))
    }
}
