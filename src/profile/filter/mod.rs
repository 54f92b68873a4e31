//! Filters, in DROID's vocabulary with a few fields added.
//!
//! A [`Filter`] is a list of [`Criterion`]s, each written as `field operator value`.

mod criterion;
mod operator;
mod select;
mod stored;
mod value_test;

use std::fmt;
use std::sync::Arc;

pub(crate) use criterion::Criterion;
pub(crate) use operator::Operator;
use serde::{Deserialize, Serialize};

pub(crate) use super::Field;
use crate::error::Result;
use crate::identify::RiskPlan;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Filter {
    pub criteria: Vec<Criterion>,
    /// One criterion is enough. Otherwise all must hold.
    pub any: bool,
    /// What a criterion on risk goes by. Only [`Self::rated_by`] sets it.
    #[serde(skip)]
    plan: Option<Arc<RiskPlan>>,
}

impl Filter {
    /// Whether it compares names, notes or other free text.
    pub fn has_typed_text(&self) -> bool {
        self.criteria
            .iter()
            .any(|it| matches!(it.field.value_type(), super::field::ValueType::Text))
    }

    pub fn parse(texts: &[impl AsRef<str>], any: bool) -> Result<Self> {
        let mut criteria = Vec::new();
        for text in texts {
            criteria.push(Criterion::parse(text.as_ref())?);
        }
        Ok(Self { criteria, any, plan: None })
    }

    /// A filter that needs all of `criteria`.
    pub fn all(criteria: impl IntoIterator<Item = Criterion>) -> Self {
        Self { criteria: criteria.into_iter().collect(), any: false, plan: None }
    }

    /// A filter that needs one of `criteria`.
    pub fn any_of(criteria: impl IntoIterator<Item = Criterion>) -> Self {
        Self { any: true, ..Self::all(criteria) }
    }

    /// A copy that can apply criteria on risk.
    pub fn rated_by(&self, plan: Option<&Arc<RiskPlan>>) -> Self {
        Self { plan: plan.cloned(), ..self.clone() }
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
