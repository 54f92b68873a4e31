//! A criterion, prepared once for testing many values.

use std::ops::Range;

use jiff::civil::Date;

use super::Operator::*;
use super::{Criterion, Operator};
use crate::profile::field::{Value, ValueType, lower_case};
use crate::text::folded;
use crate::time;

pub(super) struct ValueTest {
    operator: Operator,
    value_type: ValueType,
    /// The criterion's values, [`folded`].
    texts: Vec<String>,
    /// The numbers that equal the criterion's value. A date or a year is all of its seconds.
    equal_numbers: Option<Range<i64>>,
    /// The labels of the choices that pass.
    passing_labels: Vec<&'static str>,
}

impl ValueTest {
    pub fn new(criterion: &Criterion) -> Self {
        let value_type = criterion.field.value_type();
        let first_value = criterion.values.first().map_or("", String::as_str);
        let mut test = Self {
            operator: criterion.operator,
            value_type,
            texts: criterion.values.iter().map(|value| folded(value)).collect(),
            equal_numbers: numbers_equal_to(first_value, value_type),
            passing_labels: Vec::new(),
        };
        for (key, label) in criterion.field.choices() {
            if test.passes_text(&key) {
                test.passing_labels.push(label);
            }
        }
        test
    }

    pub fn passes(&self, value: &Value) -> bool {
        match self.value_type {
            ValueType::Date if let Value::Text(text) = value => {
                let day = time::day_written_in(text).and_then(time::day);
                self.passes_number(day.map(|(start, _)| start))
            }
            ValueType::Count | ValueType::Size | ValueType::Date | ValueType::Year => {
                self.passes_number(value.as_number())
            }
            ValueType::Choice(_) if *value == Value::Absent => self.passes_text("NULL"),
            ValueType::Choice(_) => self.passing_labels.contains(&&*value.clone().into_text()),
            ValueType::Text
            | ValueType::Identifier
            | ValueType::Extension
            | ValueType::Checksum
            | ValueType::Bytes
            | ValueType::Flag => match value {
                Value::Text(text) => self.passes_text(text),
                Value::Absent | Value::Number(_) | Value::Flag(_) | Value::Time(_) => {
                    self.passes_text(&value.clone().into_text())
                }
            },
        }
    }

    /// For a row with several values. A positive criterion needs one of them to pass, and a
    /// negative one needs all of them to.
    pub fn passes_list<T: AsRef<str>>(&self, mut values: impl Iterator<Item = T>) -> bool {
        if self.operator.is_negative() {
            values.all(|value| self.passes_text(value.as_ref()))
        } else {
            values.any(|value| self.passes_text(value.as_ref()))
        }
    }

    /// Ignores case and Unicode normalisation.
    fn passes_text(&self, text: &str) -> bool {
        let text = if text.is_ascii() { lower_case(text) } else { folded(text).into() };
        let is_match = self.texts.iter().any(|wanted| match self.operator {
            Starts | NotStarts => text.starts_with(wanted),
            Ends | NotEnds => text.ends_with(wanted),
            Contains | NotContains => text.contains(wanted),
            Equal | NotEqual | AnyOf | NoneOf | Less | AtMost | AtLeast | Greater => {
                text == *wanted
            }
        });
        is_match != self.operator.is_negative()
    }

    /// A row with no value passes no comparison.
    fn passes_number(&self, number: Option<i64>) -> bool {
        let Some(number) = number else { return false };
        let Some(equal) = &self.equal_numbers else { return false };
        match self.operator {
            Less => number < equal.start,
            AtMost => number < equal.end,
            AtLeast => number >= equal.start,
            Greater => number >= equal.end,
            Equal => equal.contains(&number),
            NotEqual => !equal.contains(&number),
            Starts | Ends | Contains | NotStarts | NotEnds | NotContains | AnyOf | NoneOf => false,
        }
    }
}

/// Dates and years are in local time.
fn numbers_equal_to(value: &str, value_type: ValueType) -> Option<Range<i64>> {
    if matches!(value_type, ValueType::Date) {
        let (start, end) = time::day(value.parse().ok()?)?;
        Some(start..end)
    } else if matches!(value_type, ValueType::Year) {
        let year: i16 = value.parse().ok()?;
        Some(start_of_year(year)?..start_of_year(year.checked_add(1)?)?)
    } else {
        let number: i64 = value.parse().ok()?;
        Some(number..number.saturating_add(1))
    }
}

fn start_of_year(year: i16) -> Option<i64> {
    let (start, _) = time::day(Date::new(year, 1, 1).ok()?)?;
    Some(start)
}
