//! What the cells and headings of a policy's spreadsheet mean. A word that is not listed here
//! means nothing, so that it can never count as "accepted".

use crate::signature::Puid;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Accepted,
    Flagged,
}

const ACCEPTED: &str = "accepted accept acceptable preferred allowed allow approved approve \
    permitted supported recommended ok";
const FLAGGED: &str = "flagged flag rejected reject prohibited forbidden banned disallowed denied \
    deny blocked refused unacceptable unapproved unsupported";
const YES: &str = "yes y true";
const NO: &str = "no n false";
const NEGATIONS: &str = "not non never";
/// Words that add nothing to a heading, as in "Is the format flagged?" or "List of PRONOM IDs".
const FILLERS: &str = "puid puids pronom id ids identifier identifiers unique format formats file \
    files list of is the our s";
/// The headings of a column that gives each row's standing.
const STATUS_HEADINGS: &str = "status policy decision standing verdict";
/// The words in the headings of columns that describe a format. Notes and categories may judge it.
const DESCRIPTIONS: &str = "name names title version versions extension extensions ext mime media \
    type types mimetype description url link";

impl Standing {
    pub fn label(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Flagged => "flagged",
        }
    }

    /// The standing that a cell or a heading names, such as "Approved" or "Prohibited formats".
    pub fn named_by(text: &str) -> Option<Self> {
        let words = telling_words(text);
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        match words[..] {
            [word] if is_in(ACCEPTED, word) => Some(Self::Accepted),
            [word] if is_in(FLAGGED, word) => Some(Self::Flagged),
            [first, second] if is_in(NEGATIONS, first) && is_in(ACCEPTED, second) => {
                Some(Self::Flagged)
            }
            ["at", "risk"] => Some(Self::Flagged),
            _ => None,
        }
    }
}

pub(super) fn yes_or_no(cell: &str) -> Option<bool> {
    let word = cell.to_lowercase();
    if is_in(YES, &word) {
        Some(true)
    } else if is_in(NO, &word) {
        Some(false)
    } else {
        None
    }
}

/// Whether any word of the text may speak against a format.
pub(super) fn may_object(text: &str) -> bool {
    let objects = |word: &String| is_in(FLAGGED, word) || is_in(NEGATIONS, word) || word == "risk";
    words(text).iter().any(objects)
}

pub(super) fn is_status_heading(heading: &str) -> bool {
    let words = telling_words(heading);
    !words.is_empty() && words.iter().all(|word| is_in(STATUS_HEADINGS, word))
}

pub(super) fn is_descriptive_heading(heading: &str) -> bool {
    let words = telling_words(heading);
    // A "Type" by itself may be a type of treatment.
    !heading.is_empty() && words != ["type"] && words.iter().all(|word| is_in(DESCRIPTIONS, word))
}

/// Whether the heading says no more than "PUID" does.
pub(super) fn is_plain_heading(heading: &str) -> bool {
    !heading.is_empty() && telling_words(heading).is_empty()
}

/// The PUIDs in a cell that holds one or several, and nothing else. Empty for any other cell.
pub(super) fn puids_in(cell: &str) -> Vec<Puid> {
    let cell = cell.to_lowercase();
    let mut puids = Vec::new();
    for word in cell.split(|letter: char| letter.is_whitespace() || ",;|&".contains(letter)) {
        let puid = Puid::new(word);
        if puid.is_well_formed() && !word.contains("fmt/0") {
            puids.push(puid);
        } else if !matches!(word, "" | "and" | "or") {
            return Vec::new();
        }
    }
    puids
}

/// Whether the text has a PUID among other words, or a misspelt one such as "fmt 18".
pub(super) fn mentions_puid(text: &str) -> bool {
    let text = text.to_lowercase();
    text.split("fmt").skip(1).any(|rest| {
        let rest = rest.trim_start_matches(['/', '\\', '-', '_', ' ']);
        rest.starts_with(|letter: char| letter.is_ascii_digit())
    })
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn words(text: &str) -> Vec<String> {
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn telling_words(text: &str) -> Vec<String> {
    let mut words = words(text);
    words.retain(|word| !is_in(FILLERS, word));
    words
}
