//! Several programs at one profile, even where they cannot see each other's locks.

use std::io::Read;
use std::process::Stdio;

use rusqlite::config::DbConfig;

use crate::support::*;

const HIDDEN: &str = "its locks cannot be seen from here";

/// A scan of `d` that stores its folder, and then waits until it is killed.
fn start_slow_scan(desk: &Desk, profile: &str) -> Running {
    desk.write("d/a.pdf", PDF);
    let scan = ["scan", "d", "--profile", profile, "--throttle", "600000"];
    let running = Running::start(&mut desk.command(&scan));
    wait_until(|| desk.run(&["export", profile]).out.contains("Folder"));
    running
}

fn decision_of_folder(desk: &Desk, profile: &str) -> String {
    Table::parse(&desk.ok(&["export", profile, "--extra", "DECISION"])).cells("d", "DECISION")
}

#[test]
fn a_mark_that_is_saved_during_a_scan_is_in_the_profile_s_own_file() {
    let desk = Desk::new();
    let scan = start_slow_scan(&desk, "p.stocktake");
    desk.ok(&["mark", "p.stocktake", "d", "--decision", "restrict"]);
    drop(scan);
    std::fs::copy(desk.path("p.stocktake"), desk.path("copy.stocktake")).unwrap();
    assert_eq!(decision_of_folder(&desk, "copy.stocktake"), "Restrict");
}

#[test]
fn a_scan_ends_while_an_export_waits_for_its_reader() {
    let desk = Desk::new();
    let names: Vec<_> = (0..4000).map(|number| format!("{number}.gif")).collect();
    desk.write("d/a.tar", tar(&Vec::from_iter(names.iter().map(|name| (name.as_str(), GIF)))));
    desk.ok(&["scan", "d", "--hash", "md5", "--profile", "p.stocktake"]);
    let expected = desk.ok(&["export", "p.stocktake"]);
    let export = desk.command(&["export", "p.stocktake"]).stdout(Stdio::piped()).spawn();
    let mut export = Running(export.unwrap());
    let mut pipe = export.0.stdout.take().unwrap();
    let mut exported = vec![0];
    pipe.read_exact(&mut exported).unwrap();
    assert!(Running::start(&mut desk.command(&["rescan", "p.stocktake"])).succeeds());
    pipe.read_to_end(&mut exported).unwrap();
    assert!(export.succeeds() && exported == expected.as_bytes());
}

#[test]
fn the_write_ahead_log_of_a_killed_release_is_merged() {
    let desk = Desk::new();
    desk.write("p.stocktake", sample("version-2/accession.stocktake"));
    let old = rusqlite::Connection::open(desk.path("p.stocktake")).unwrap();
    old.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true).unwrap();
    old.execute_batch("PRAGMA journal_mode = WAL; UPDATE resources SET size = 424242").unwrap();
    drop(old);
    assert_eq!(desk.names_in(""), ["p.stocktake", "p.stocktake-shm", "p.stocktake-wal"]);
    assert!(desk.ok(&["export", "p.stocktake"]).contains("424242"));
    assert_eq!(desk.names_in(""), ["p.stocktake"]);
    assert!(desk.ok(&["export", "p.stocktake"]).contains("424242"));
}

#[test]
fn another_program_s_database_is_not_recovered() {
    let desk = Desk::new();
    let theirs = rusqlite::Connection::open(desk.path("theirs.db")).unwrap();
    theirs.execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE t (x)").unwrap();
    drop(theirs);
    let before = std::fs::read(desk.path("theirs.db")).unwrap();
    desk.fails(1, &["export", "theirs.db"], "not a Stocktake profile");
    assert_eq!(desk.names_in(""), ["theirs.db"]);
    assert!(std::fs::read(desk.path("theirs.db")).unwrap() == before);
}

#[test]
fn a_lock_from_another_machine_is_respected_only_on_a_share() {
    let desk = Desk::new();
    drop(start_slow_scan(&desk, "p.stocktake"));
    let foreign = desk.read("p.stocktake-lock").replace(r#""machine":""#, r#""machine":"other "#);
    desk.write("p.stocktake-lock", foreign.replace(":false", ":true"));
    for command in [&["export"][..], &["resume"], &["mark", "--decision=keep", "--surplus-copies"]]
    {
        desk.fails(1, &[command, &["p.stocktake"]].concat(), HIDDEN);
    }
    // A disk that was that machine's own has been moved here.
    desk.write("p.stocktake-lock", foreign);
    desk.ok(&["resume", "p.stocktake"]);
    assert_eq!(desk.names_in(""), ["d", "p.stocktake"]);
}

/// The folder `local`, seen as `mount` through a file system that does not pass locks on.
#[cfg(target_os = "linux")]
pub struct Mirror<'a>(&'a Desk);

#[cfg(target_os = "linux")]
impl<'a> Mirror<'a> {
    pub fn new(desk: &'a Desk) -> Self {
        desk.make_folder("local").make_folder("mount");
        let arguments = ["--no-allow-other", "--xattr-none", "local", "mount"];
        assert!(desk.tool("bindfs").args(arguments).status().unwrap().success());
        Self(desk)
    }
}

#[cfg(target_os = "linux")]
impl Drop for Mirror<'_> {
    fn drop(&mut self) {
        let _ = self.0.tool("fusermount").args(["-uz", "mount"]).status();
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs bindfs"]
fn with_bindfs_a_profile_is_refused_on_the_other_side_until_its_writer_has_ended() {
    for (near, far) in [("local", "mount"), ("mount", "local")] {
        let desk = Desk::new();
        let _mirror = Mirror::new(&desk);
        let (near, far) = (format!("{near}/p.stocktake"), format!("{far}/p.stocktake"));
        let scan = start_slow_scan(&desk, &near);
        desk.fails(1, &["export", &far], HIDDEN);
        desk.fails(1, &["resume", &far], HIDDEN);
        desk.fails(1, &["mark", &far, "d", "--decision", "keep"], HIDDEN);
        desk.ok(&["mark", &near, "d", "--decision", "restrict"]);
        drop(scan);
        desk.ok(&["resume", &far]);
        assert_eq!(decision_of_folder(&desk, &far), "Restrict");
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs bindfs"]
fn with_bindfs_a_scanned_file_is_known_on_the_other_side() {
    let desk = Desk::new();
    let _mirror = Mirror::new(&desk);
    desk.write("local/theirs.csv", "theirs");
    desk.fails(2, &["scan", "local", "-o", "mount/theirs.csv"], "in a scanned folder");
    for _ in 0..2 {
        desk.ok(&["scan", "local", "-o", "mount/ours.csv"]);
    }
}
