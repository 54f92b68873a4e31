//! "Complete" is said only when it is true. The model test in `src/scan/model` tries thousands of
//! histories in memory; these are the main ones, with real kills and real folders.

use std::process::Stdio;

use crate::support::*;

const FILES: usize = 60;

fn collection() -> Desk {
    let desk = Desk::new();
    for number in 0..FILES {
        desk.write(format!("c/sub/{number}.pdf"), [PDF, number.to_string().as_bytes()].concat());
    }
    desk
}

fn count(desk: &Desk, condition: &str) -> i64 {
    let flags = rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY;
    let Ok(profile) = rusqlite::Connection::open_with_flags(desk.path("p.stocktake"), flags) else {
        return 0;
    };
    let sql = format!("SELECT count(*) FROM resources WHERE {condition}");
    profile.query_row(&sql, [], |row| row.get(0)).unwrap_or(0)
}

/// Runs a command slowly, and kills it once a row meets the condition.
fn kill_partway(desk: &Desk, args: &[&str], condition: &str) {
    let mut command = desk.command(args);
    let mut child =
        command.args(["--jobs", "1", "--throttle", "500"]).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| count(desk, condition) > 0);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(count(desk, condition) < FILES as i64);
}

fn killed_scan() -> Desk {
    let desk = collection();
    kill_partway(&desk, &["scan", "c", "--profile", "p.stocktake"], "kind = 0");
    desk
}

fn rename(desk: &Desk, from: &str, to: &str) {
    std::fs::rename(desk.path(from), desk.path(to)).unwrap();
}

fn assert_resume_gives_a_clean_scan(desk: &Desk) {
    desk.ok(&["resume", "p.stocktake"]);
    assert_eq!(desk.ok(&["export", "p.stocktake"]), desk.ok(&["scan", "c"]));
}

#[test]
fn a_share_that_drops_between_resumes_loses_no_files() {
    for leaves_an_empty_mount_point in [false, true] {
        let desk = killed_scan();
        rename(&desk, "c", "away");
        if leaves_an_empty_mount_point {
            std::fs::create_dir(desk.path("c")).unwrap();
        }
        desk.fails(3, &["resume", "p.stocktake"], "Incomplete");
        desk.fails(0, &["export", "p.stocktake"], "Incomplete");
        assert!(
            desk.ok(&["report", "p.stocktake", "--format", "txt", "-o", "-"])
                .contains("Incomplete")
        );
        if leaves_an_empty_mount_point {
            std::fs::remove_dir(desk.path("c")).unwrap();
        }
        rename(&desk, "away", "c");
        assert_resume_gives_a_clean_scan(&desk);
    }
}

#[test]
fn a_file_that_changes_while_a_scan_is_stopped_is_read_again_and_one_that_goes_is_named() {
    let desk = killed_scan();
    let exported = Table::parse(&desk.ok(&["export", "p.stocktake"]));
    let name = exported.0.iter().find(|row| row["TYPE"] == "File").unwrap()["NAME"].clone();
    let path = format!("c/sub/{name}");
    rename(&desk, &path, "away");
    desk.fails(3, &["resume", "p.stocktake"], &format!("{name} has gone from it"));
    desk.write(&path, GIF);
    desk.fails(0, &["resume", "p.stocktake"], "1 file had changed");
    assert_resume_gives_a_clean_scan(&desk);
}

#[test]
fn a_manifest_is_refused_until_every_file_has_its_checksum() {
    let desk = collection();
    desk.ok(&["scan", "c", "--profile", "p.stocktake"]);
    kill_partway(&desk, &["resume", "p.stocktake", "--hash", "sha256"], "sha256 IS NOT NULL");
    let manifest = ["export", "p.stocktake", "-o", "m.sha256"];
    desk.fails(1, &manifest, "stocktake resume \"p.stocktake\"");
    assert!(!desk.path("m.sha256").exists());
    let hashed = count(&desk, "sha256 IS NOT NULL") as usize;
    assert_eq!(
        desk.ok(&["export", "p.stocktake", "--format", "manifest", "--partial"]).lines().count(),
        hashed
    );
    let missing = Table::parse(&desk.ok(&["export", "p.stocktake", "--problem", "incomplete"]));
    assert_eq!(missing.0.len(), FILES - hashed);
    desk.ok(&["resume", "p.stocktake"]);
    desk.ok(&manifest);
    assert_eq!(desk.read("m.sha256").lines().count(), FILES);
}

#[test]
fn a_second_checksum_is_not_added_to_a_file_whose_first_no_longer_holds() {
    let desk = Desk::new();
    desk.write("c/a.txt", "abc").ok(&["scan", "c", "--hash", "md5", "--profile", "p.stocktake"]);
    let modified = desk.path("c/a.txt").metadata().unwrap().modified().unwrap();
    let rewrite = |content: &str| {
        desk.write("c/a.txt", content);
        std::fs::File::options()
            .write(true)
            .open(desk.path("c/a.txt"))
            .unwrap()
            .set_modified(modified)
            .unwrap();
    };
    rewrite("abd");
    desk.fails(3, &["resume", "p.stocktake", "--hash", "sha256"], "it has changed since");
    assert_eq!(count(&desk, "sha256 IS NOT NULL"), 0);
    rewrite("abc");
    desk.ok(&["resume", "p.stocktake"]);
    let table = Table::parse(&desk.ok(&["export", "p.stocktake", "--extra", "FINDINGS"]));
    assert_eq!(table.cells("a.txt", "FINDINGS"), "plain text, ASCII");
    table.assert_has("a.txt", "SHA256_HASH", "ba7816bf");
}

#[test]
#[cfg(unix)]
fn a_named_path_that_the_walk_of_another_will_not_reach_gets_its_own_row() {
    let desk = Desk::new();
    desk.write("g/a.pdf", PDF).write("elsewhere/x.pdf", PDF);
    std::os::unix::fs::symlink("../elsewhere", desk.path("g/link")).unwrap();
    assert_eq!(
        desk.scan(&["g", "g/link/x.pdf", "g/a.pdf"]).column("NAME"),
        ["g", "a.pdf", "link", "x.pdf"]
    );
    let followed = desk.scan(&["g", "g/link/x.pdf", "--follow-links"]);
    assert_eq!(followed.column("NAME"), ["g", "a.pdf", "link", "x.pdf"]);
    let mistyped = Table::parse(&desk.expect(3, &["scan", "g", "g/b.pdf"]));
    assert_eq!(mistyped.cells("b.pdf", "STATUS"), "Not found");
}

#[test]
fn a_run_whose_options_cannot_be_read_keeps_its_rows_and_the_other_runs() {
    let desk = Desk::new();
    desk.write("c/a.pdf", PDF).ok(&["scan", "c", "--profile", "p.stocktake"]);
    desk.ok(&["rescan", "p.stocktake"]);
    let profile = rusqlite::Connection::open(desk.path("p.stocktake")).unwrap();
    profile
        .execute("UPDATE runs SET options = json_set(options, '$.only', 7) WHERE id = 2", [])
        .unwrap();
    drop(profile);
    let first = desk.run(&["export", "p.stocktake", "--run", "1"]);
    let second = desk.run(&["export", "p.stocktake"]);
    assert_eq!((first.status, first.err.as_str()), (0, ""));
    assert_eq!(second.out, first.out);
    assert!(second.err.contains("its options cannot be read"), "{}", second.err);
    desk.fails(1, &["resume", "p.stocktake"], "some options of run 2 cannot be read (only)");
    desk.ok(&["scan", "c", "--profile", "p.stocktake"]);
}

#[test]
fn marks_can_be_saved_during_a_scan_and_find_their_file_in_a_later_run() {
    let desk = collection();
    let args = ["scan", "c", "--profile", "p.stocktake", "--jobs", "1", "--throttle", "20"];
    let mut scan = desk.command(&args).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| count(&desk, "kind = 0") > 0);
    let mark = ["mark", "p.stocktake", "--filter", "file_name = 7.pdf", "--decision", "keep"];
    wait_until(|| {
        desk.ok(&mark);
        scan.try_wait().unwrap().is_some()
    });
    assert!(scan.wait().unwrap().success());
    desk.ok(&mark);
    desk.write("c/new.pdf", PDF).ok(&["rescan", "p.stocktake"]);
    let profile = rusqlite::Connection::open(desk.path("p.stocktake")).unwrap();
    let marked = r"SELECT name FROM files
        JOIN marks ON identity = CAST(replace(path, '\', '/') AS BLOB) WHERE run = 2";
    assert_eq!(profile.query_row(marked, [], |row| row.get(0)), Ok("7.pdf".to_owned()));
    let children = "EXPLAIN QUERY PLAN SELECT * FROM resources WHERE parent = 1";
    let plan: String = profile.query_row(children, [], |row| row.get("detail")).unwrap();
    assert!(plan.contains("USING INDEX resources_by_parent"), "{plan}");
}

#[test]
#[cfg(unix)]
fn a_followed_link_to_a_share_that_has_dropped_is_a_gap_until_it_returns() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF).write("away/b.pdf", PDF);
    std::os::unix::fs::symlink("../share", desk.path("d/link")).unwrap();
    desk.expect(3, &["scan", "d", "--follow-links", "--profile", "p.stocktake"]);
    std::fs::rename(desk.path("away"), desk.path("share")).unwrap();
    desk.ok(&["resume", "p.stocktake"]);
    assert_eq!(desk.ok(&["export", "p.stocktake"]), desk.ok(&["scan", "d", "--follow-links"]));
}

#[test]
fn resume_looks_again_in_a_folder_that_was_empty() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF);
    std::fs::create_dir(desk.path("d/mount")).unwrap();
    desk.ok(&["scan", "d", "--profile", "p.stocktake"]);
    desk.write("d/mount/b.pdf", PDF);
    desk.ok(&["resume", "p.stocktake"]);
    assert_eq!(Table::parse(&desk.ok(&["export", "p.stocktake"])).cells("b.pdf", "PUID"), "fmt/18");
}

#[test]
fn a_file_that_is_named_like_one_of_our_drafts_is_scanned() {
    let desk = Desk::new();
    desk.write("d/.stocktake-draft-notes.pdf", PDF);
    assert_eq!(desk.scan(&["d"]).cells(".stocktake-draft-notes.pdf", "PUID"), "fmt/18");
}

#[test]
fn what_the_options_leave_out_is_said_in_reports_and_beside_manifests() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF).write("d/sub/b.pdf", PDF);
    desk.ok(&["droid", "-a", "d", "-Pr", "profile.generateHash=true", "-p", "flat.stocktake"]);
    let ran = desk.run(&["export", "flat.stocktake", "--format", "manifest"]);
    assert!(ran.err.contains("the manifest lacks subfolders"), "{}", ran.err);

    desk.ok(&["scan", "d", "--no-archives", "--profile", "closed.stocktake"]);
    desk.ok(&["report", "closed.stocktake", "-o", "r.txt"]);
    assert!(desk.read("r.txt").contains("except what is in the archives that the options leave"));
}

#[test]
fn a_scanned_folder_that_is_empty_is_named() {
    let desk = Desk::new();
    desk.make_folder("share").make_folder("d/hollow").write("nothing.txt", "");
    let warning = format!("{} is empty; if it is a share", desk.path_text("share"));
    let scan = ["scan", "share", "d", "nothing.txt", "--profile", "p"];
    for args in [&scan[..], &["resume", "p"], &["rescan", "p"]] {
        let ran = desk.run(args);
        assert!(ran.status == 0 && ran.err.contains(&warning), "{}", ran.err);
        assert_eq!(ran.err.matches("is empty").count(), 1, "{}", ran.err);
    }
    let said = desk.write("share/a.pdf", PDF).run(&["resume", "p"]).err;
    assert!(!said.contains("is empty"), "{said}");
}
