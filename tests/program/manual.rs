//! Manual pages and shell completions.

use crate::support::*;

#[test]
fn every_command_has_a_manual_page_and_completes_in_a_shell() {
    let desk = Desk::new();
    desk.ok(&["manual", "-o", "man"]);
    assert!(desk.read("man/stocktake-scan.1").contains(r"\-\-max\-bytes"));
    assert!(desk.read("man/stocktake.1").contains("Exit status"));
    assert!(desk.ok(&["completions", "bash"]).contains("--row-per-format"));
}
