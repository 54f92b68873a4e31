//! A profile into which one folder was scanned after another.

use crate::support::*;

const VERIFY: [&str; 2] = ["verify", "p.stocktake"];

fn scan(desk: &Desk, folders: &[&str]) -> Ran {
    let ran = desk.run(&[&["scan", "--profile", "p.stocktake", "--hash", "md5"], folders].concat());
    assert_eq!(ran.status, 0, "{}", ran.err);
    ran
}

/// Three folders, with one scan for each of `runs`.
fn scanned(runs: &[&[&str]]) -> Desk {
    let desk = Desk::new();
    desk.write("a/one.txt", "one").write("a/sub/deep.txt", "deep");
    desk.write("b/two.txt", "two").write("c/three.txt", "three");
    for folders in runs {
        scan(&desk, folders);
    }
    desk
}

/// Each row of `verify --all` as "CHANGE NAME", sorted.
#[track_caller]
fn verified(desk: &Desk, status: i32, flags: &[&str]) -> Vec<String> {
    let table = Table::parse(&desk.expect(status, &[&VERIFY, &["--all"][..], flags].concat()));
    let mut rows: Vec<_> =
        table.0.iter().map(|row| format!("{} {}", row["CHANGE"], row["NAME"])).collect();
    rows.sort();
    rows
}

#[test]
fn what_the_latest_run_lacks_is_said_until_the_folders_are_scanned_together() {
    let desk = scanned(&[&["a"]]);
    let lack = format!("lacks {} (in run 1)", desk.path_text("a"));
    assert!(scan(&desk, &["b"]).err.contains(&lack));
    desk.fails(0, &["export", "p.stocktake"], &lack);
    desk.fails(0, &["report", "p.stocktake", "-o", "r.html"], &lack);
    desk.fails(0, &["rescan", "p.stocktake"], &lack);
    assert_eq!(desk.run(&["export", "p.stocktake", "--run", "2"]).err, "");
    assert!(!scan(&desk, &["a", "b"]).err.contains("lacks"));
    assert!(!scan(&desk, &["."]).err.contains("lacks"));
}

#[test]
fn a_bag_is_refused_if_it_would_lack_a_folder() {
    let desk = scanned(&[&["a"], &["b"]]);
    let package = ["package", "p.stocktake", "-o", "bag"];
    desk.fails(2, &package, &format!("run 2 lacks {} (in run 1)", desk.path_text("a")));
    desk.ok(&["package", "p.stocktake", "-o", "chosen", "--run", "2"]);
    desk.rename("a", "elsewhere").fails(2, &package, "run 2 lacks");
    scan(&desk, &["elsewhere", "b"]);
    desk.fails(0, &package, "is taken to have been renamed");
}

#[test]
fn another_disk_with_the_same_names_and_sizes_is_not_a_renamed_one() {
    let desk = scanned(&[&["b"]]);
    scan(desk.write("card/two.txt", "2nd").rename("b", "unplugged"), &["card"]);
    assert!(verified(&desk, 4, &[]).contains(&"Could not be compared two.txt".to_owned()));
}

#[test]
fn a_rescan_of_an_empty_mount_point_hides_no_loss() {
    let desk = scanned(&[&["b"]]);
    desk.remove("b/two.txt").fails(0, &["rescan", "p.stocktake"], "run 2 lacks");
    assert_eq!(verified(&desk, 4, &[]), ["Missing two.txt"]);
}

#[test]
fn each_folder_is_verified_once_against_the_latest_run_that_has_it() {
    let desk = scanned(&[&["a", "b"]]);
    desk.write("b/two.txt", "new").write("a/sub/deep.txt", "newer");
    for folder in ["b", "a/sub", "c"] {
        scan(&desk, &[folder]);
    }
    let mut expected =
        ["deep", "one", "three", "two"].map(|name| format!("Unchanged {name}.txt")).to_vec();
    assert_eq!(verified(&desk, 0, &[]), expected);

    desk.write("a/one.txt", "BAD");
    expected.remove(1);
    expected.insert(0, "Changed one.txt".to_owned());
    assert_eq!(verified(&desk, 4, &[]), expected);
    desk.fails(4, &VERIFY, "Against run 1: 1 file compared: 1 changed.");
    assert_eq!(verified(&desk, 0, &["--run", "4"]), ["Unchanged three.txt"]);
    assert_eq!(verified(&desk, 0, &["b"]), ["Unchanged two.txt"]);
}

#[test]
fn a_folder_that_is_gone_fails_unless_it_was_scanned_under_a_new_name() {
    let desk = scanned(&[&["a"], &["b"]]);
    desk.rename("a", "renamed");
    assert!(verified(&desk, 4, &[]).contains(&"Could not be compared one.txt".to_owned()));
    scan(&desk, &["renamed"]);
    desk.fails(0, &VERIFY, "is taken to have been renamed");
    assert_eq!(verified(&desk, 0, &[]).len(), 3);
}

#[test]
#[cfg(unix)]
fn a_link_is_judged_by_where_it_leads() {
    let desk = scanned(&[&["a"]]);
    assert_eq!(desk.shell("ln -s a alias && ln -s ../b c/link").status, 0);
    assert!(!scan(&desk, &["alias"]).err.contains("lacks"));
    scan(&desk, &["a", "c/link/two.txt"]);
    assert!(scan(&desk, &["a", "c"]).err.contains("two.txt (in run 3)"));
}
