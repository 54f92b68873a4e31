//! Manual pages and shell completions, made from the same description as `--help`.

use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;

use super::args::Arguments;
use super::console;
use crate::error::{InFile, Result};

pub(super) fn completions(shell: Shell) -> Result<()> {
    // Made in memory, because the generator panics if its reader goes away.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "stocktake", &mut script);
    console::print(String::from_utf8_lossy(&script).lines())
}

pub(super) fn pages(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Arguments::command(), folder))
        .in_file(folder)
}
