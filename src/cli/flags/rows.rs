//! The flags that choose the rows of an export or a report.

use std::path::PathBuf;

use clap::Args;

use super::values::one_of;
use crate::analysis::{Concern, Query};
use crate::error::Result;
use crate::profile::RunId;
use crate::profile::filter::Filter;
use crate::settings::{Home, Policy};

#[derive(Args)]
pub(in crate::cli) struct RowArgs {
    #[arg(value_name = "PROFILE", required = true)]
    pub profiles: Vec<PathBuf>,
    /// Only rows that match this filter, such as "file_size > 1MB" or "puid any fmt/11 fmt/12"; may
    /// be repeated
    #[arg(long, value_name = "EXPR")]
    filter: Vec<String>,
    /// Keep rows that match any one --filter, instead of all of them
    #[arg(long)]
    any: bool,
    /// A filter that was saved in the window
    #[arg(long, value_name = "NAME", conflicts_with_all = ["filter", "any"])]
    saved_filter: Option<String>,
    /// Only rows with this problem, as the window lists them under Needs attention
    #[arg(long, value_name = "KIND", value_parser = one_of(Concern::choices(), Concern::key))]
    problem: Option<Concern>,
    /// Which run [default: the latest]
    #[arg(long, value_name = "N")]
    run: Option<u32>,
    /// A CSV of accepted and flagged PUIDs, or NARA's preservation action plan; repeat it to give
    /// several [default: the policy set in the window]
    #[arg(long, value_name = "CSV")]
    pub policy: Vec<PathBuf>,
}

impl RowArgs {
    pub fn query(&self) -> Result<Query> {
        let filter = match &self.saved_filter {
            Some(name) => Home::locate()?.preferences()?.saved_filter(name)?,
            None => Filter::parse(&self.filter, self.any)?,
        };
        Ok(Query { concern: self.problem, ..Query::from(filter) })
    }

    pub fn run(&self) -> Option<RunId> {
        self.run.map(RunId)
    }

    pub fn policy(&self) -> Result<Policy> {
        if self.policy.is_empty() {
            let preferences = Home::locate()?.preferences()?;
            if self.problem == Some(Concern::OutsidePolicy) {
                preferences.check_policy()?;
            }
            return Ok(preferences.policy);
        }
        Policy::read_all(&self.policy)
    }
}
