//! Saving on file systems that lack some calls, and what an interruption leaves behind.

use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::support::*;

const SAVES: [&str; 4] = [
    "scan d --profile out/p.stocktake -o out/a.csv",
    "export out/p.stocktake -o out/a.csv",
    "extract d/a.zip!/a.pdf -o out/members",
    "signatures use V109",
];

fn desk_with_a_zip() -> Desk {
    let desk = Desk::new();
    desk.write("d/a.zip", zip(&[("a.pdf", PDF)])).make_folder("out");
    desk
}

/// The program, with each of `faults` injected into its system calls.
fn with_faults(desk: &Desk, faults: &[&str], command: &str) -> Command {
    let mut strace = desk.tool("strace");
    strace.args(["-f", "-o", "/dev/null"]);
    for fault in faults {
        strace.arg("-e").arg(format!("inject={fault}"));
    }
    strace.arg(env!("CARGO_BIN_EXE_stocktake")).args(command.split(' '));
    strace
}

#[test]
#[ignore = "needs strace and bindfs"]
fn with_bindfs_saving_needs_no_exclusive_rename_no_links_and_no_flush() {
    let desk = desk_with_a_zip();
    let _mirror = crate::sharing::Mirror::new(&desk);
    desk.set_modified("d", "2011-03-25T12:00:00Z").ok(&["scan", "d", "--profile", "p.stocktake"]);
    for error in ["EOPNOTSUPP", "EINVAL", "ENOTTY"] {
        let fault = format!("fsync,fdatasync,renameat2,link,linkat:error={error}");
        let extract = format!("extract d/a.zip!/a.pdf -o mount/{error}");
        let scan = format!("scan d --profile mount/{error}.stocktake");
        let mark = format!("mark mount/{error}.stocktake d --tag t");
        let package = format!("package p.stocktake -o mount/{error}-bag");
        for command in ["export p.stocktake -o mount/a.csv", &extract, &scan, &mark, &package] {
            let ran = Ran::from(with_faults(&desk, &[&fault], command).output().unwrap());
            assert_eq!(ran.status, 0, "{error}, {command}: {}", ran.err);
            assert!(!ran.err.contains("could not keep the date"), "{}", ran.err);
        }
        assert_eq!(desk.names_in(&format!("local/{error}")), ["a.pdf"]);
    }
}

#[test]
#[ignore = "needs strace"]
fn a_flush_that_really_fails_fails_the_save() {
    let desk = desk_with_a_zip();
    desk.ok(&["scan", "d", "--profile", "out/p.stocktake"]);
    desk.write("out/a.csv", "old");
    for error in ["EIO", "ENOSPC"] {
        for command in SAVES {
            let fault = format!("fsync,fdatasync:error={error}");
            let status = with_faults(&desk, &[&fault], command).status().unwrap();
            assert!(!status.success(), "{error}, {command}");
        }
    }
    assert_eq!(desk.read("out/a.csv"), "old");
}

#[test]
#[ignore = "needs strace"]
fn a_kill_leaves_no_draft_of_an_output() {
    let desk = desk_with_a_zip();
    desk.ok(&["scan", "d", "--profile", "out/p.stocktake"]);
    for command in &SAVES[1..3] {
        let status = with_faults(&desk, &["fsync:signal=KILL"], command).status().unwrap();
        assert_eq!(status.signal(), Some(9));
    }
    assert_eq!(desk.names_in("out"), ["members", "p.stocktake"]);
    assert!(desk.names_in("out/members").is_empty());
}

/// A profile's draft has a name on every file system.
#[test]
#[ignore = "needs strace"]
fn a_named_draft_goes_with_an_interrupt_or_with_the_next_output_after_a_kill() {
    let desk = desk_with_a_zip();
    // The delay holds the draft in place until the signal has had its effect.
    let interrupt = ["fsync:signal=TERM", "rename,renameat:delay_enter=5s"];
    assert_eq!(with_faults(&desk, &interrupt, SAVES[0]).status().unwrap().signal(), Some(15));
    assert!(desk.names_in("out").is_empty());

    with_faults(&desk, &["fsync:signal=KILL"], SAVES[0]).status().unwrap();
    let dead = desk.names_in("out").remove(0);
    assert!(dead.starts_with(".stocktake-draft-"), "{dead}");
    let machine = dead.split('-').nth(2).unwrap();
    let live = format!(".stocktake-draft-{machine}-{}-abcdef", std::process::id());
    let foreign = dead.replace(machine, "another");
    desk.write(format!("out/{live}"), "").write(format!("out/{foreign}"), "");
    desk.ok(&["scan", "d", "-o", "out/a.csv"]);
    let names = desk.names_in("out");
    assert!(!names.contains(&dead) && names.contains(&live) && names.contains(&foreign));
}
