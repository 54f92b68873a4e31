//! Nothing lost: kills, full disks, locks, and files that are not profiles.

use std::process::Stdio;
use std::time::Instant;

use crate::support::*;

#[test]
fn after_a_kill_at_any_moment_resume_gives_the_uninterrupted_result() {
    let desk = Desk::new();
    let names: Vec<_> = (0..1500).map(|number| format!("f{}/{number}.pdf", number % 7)).collect();
    let members: Vec<_> = names.iter().map(|name| (name.as_str(), PDF)).collect();
    desk.write(
        "d/big.tgz",
        gzip(&tar(&[
            ("one.zip", &zip(&members)),
            ("two.tar", &tar(&members)),
            ("three.tar", &tar(&members)),
        ])),
    );
    names.iter().take(300).for_each(|name| _ = desk.write(format!("d/{name}"), PDF));
    desk.write(
        "s.xml",
        signature_file(
            1,
            &[
                ("fmt/18", "pdf", "'%PDF'", &[]),
                ("x-fmt/266", "tgz", "1F8B", &[]),
                ("x-fmt/263", "zip", "504B", &[]),
            ],
        ),
    );
    desk.write("c.xml", "<ContainerSignatureMapping/>");
    let scan = |profile: &str| {
        let args = [
            "scan",
            "d",
            "--hash",
            "md5",
            "--throttle",
            "2",
            "--signature",
            "s.xml",
            "--container",
            "c.xml",
            "--profile",
            profile,
        ];
        let child = desk.command(&args).stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| desk.path(profile).exists());
        (child, Instant::now())
    };
    let export =
        |profile: &str| desk.ok(&["export", profile, "--extra", "FINDINGS,EVIDENCE,ERROR"]);
    let (mut whole, started) = scan("whole.stocktake");
    assert!(whole.wait().unwrap().success());
    let (duration, expected) = (started.elapsed(), export("whole.stocktake"));

    let (mut rng, mut interrupted) = (fastrand::Rng::with_seed(20), 0);
    for point in 0..20 {
        let profile = format!("{point}.stocktake");
        let (mut child, _) = scan(&profile);
        std::thread::sleep(duration.mul_f64(rng.f64()));
        child.kill().unwrap();
        child.wait().unwrap();
        let partial = Table::parse(&export(&profile));
        let finished = partial
            .0
            .iter()
            .filter(|row| {
                row["URI"].starts_with("file:")
                    && row["TYPE"] != "Folder"
                    && row["STATUS"] == "Done"
            })
            .count();
        interrupted += usize::from(finished < 301);
        desk.fails(0, &["resume", &profile], &format!("{finished} file"));
        assert!(export(&profile) == expected, "kill {point} changed the result");
    }
    assert!(interrupted > 0);
    assert!(
        desk.names_in("").iter().all(|name| !name.contains(".stocktake-")),
        "{:?}",
        desk.names_in("")
    );
}

#[test]
fn checksums_can_be_added_later_and_never_describe_a_changed_file() {
    let desk = Desk::new();
    desk.write("d/a.txt", "abc").write("d/b.zip", zip(&[("in.txt", b"abc")])).write("d/c.pdf", PDF);
    desk.ok(&["scan", "d", "--profile", "p.stocktake"]);
    desk.write("d/c.pdf", GIF).write("d/new.txt", "not part of the run");
    desk.fails(
        3,
        &["resume", "p.stocktake", "--hash", "md5,sha1", "--hash", "sha256", "--hash", "SHA-512"],
        "have no checksum",
    );
    let table = Table::parse(&desk.ok(&["export", "p.stocktake", "--extra", "FINDINGS"]));
    assert_eq!(table.column("NAME"), ["d", "a.txt", "b.zip", "c.pdf", "in.txt"]);
    for name in ["a.txt", "in.txt"] {
        let starts = ["MD5_HASH", "SHA1_HASH", "SHA256_HASH", "SHA512_HASH", "HASH"]
            .map(|column| table.cells(name, column)[..8].to_owned());
        assert_eq!(starts, ["90015098", "a9993e36", "ba7816bf", "ddaf35a1", "ba7816bf"]);
    }
    assert_eq!(table.cells("c.pdf", "PUID HASH"), "fmt/18|");
    table.assert_has("c.pdf", "FINDINGS", "has changed since");
}

#[test]
fn a_profile_keeps_every_run_and_its_own_signatures() {
    let desk = Desk::new();
    desk.write("d/a.zip", zip(&[("x/a.pdf", PDF)]))
        .write("s.xml", signature_file(7, &[("t/1", "pdf", "'%PDF'", &[])]));
    desk.ok(&["scan", "d", "--profile", "p.stocktake"]);
    desk.ok(&["rescan", "p.stocktake", "--extend", "s.xml"]);
    std::fs::remove_file(desk.path("s.xml")).unwrap();
    desk.ok(&["resume", "p.stocktake", "--hash", "md5"]);
    assert_eq!(
        Table::parse(&desk.ok(&["export", "p.stocktake", "--run", "1"]))
            .cells("a.pdf", "FORMAT_COUNT"),
        "1"
    );
    let profile = rusqlite::Connection::open(desk.path("p.stocktake")).unwrap();
    let sql = "SELECT group_concat(run || ' ' || puid, ', ' ORDER BY run, puid) FROM files WHERE path LIKE '%d/a.zip!/x/a.pdf'";
    assert_eq!(
        profile.query_row(sql, [], |row| row.get::<_, String>(0)).unwrap(),
        "1 fmt/18, 2 fmt/18, 2 t/1"
    );
}

#[test]
fn what_is_not_ours_to_write_is_refused_and_left_as_it_is() {
    let desk = Desk::new();
    desk.write("a.pdf", PDF).write("notes.stocktake", "my notes ".repeat(100));
    rusqlite::Connection::open(desk.path("other.db"))
        .unwrap()
        .execute_batch("CREATE TABLE t (x)")
        .unwrap();
    desk.ok(&["scan", "a.pdf", "--profile", "newer.stocktake"]);
    desk.write("cut.stocktake", &std::fs::read(desk.path("newer.stocktake")).unwrap()[..20_000]);
    rusqlite::Connection::open(desk.path("newer.stocktake"))
        .unwrap()
        .execute_batch("PRAGMA user_version = 99")
        .unwrap();
    let names = desk.names_in("");
    for (name, cause) in [
        ("notes.stocktake", "this is not a Stocktake profile"),
        ("other.db", "this is not a Stocktake profile"),
        ("newer.stocktake", "this profile is from a newer Stocktake"),
        ("cut.stocktake", "the profile is damaged"),
    ] {
        let before = std::fs::read(desk.path(name)).unwrap();
        for args in
            [&["scan", "a.pdf", "--profile", name][..], &["resume", name], &["export", name]]
        {
            desk.fails(1, args, &format!("{name}: {cause}"));
        }
        assert!(std::fs::read(desk.path(name)).unwrap() == before);
    }
    assert_eq!(desk.names_in(""), names);
}

#[test]
fn a_profile_has_one_writer_and_any_number_of_readers() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF);
    let mut writer = desk
        .command(&["scan", "d", "--profile", "p.stocktake", "--throttle", "600000"])
        .spawn()
        .unwrap();
    wait_until(|| desk.run(&["export", "p.stocktake"]).out.contains("Folder"));
    desk.fails(1, &["resume", "p.stocktake"], "another program is writing this profile");
    desk.fails(
        1,
        &["scan", "d", "--profile", "p.stocktake"],
        "another program is writing this profile",
    );
    desk.fails(0, &["export", "p.stocktake"], "the run is not finished");
    writer.kill().unwrap();
    writer.wait().unwrap();
    desk.ok(&["resume", "p.stocktake"]);
    assert_eq!(desk.names_in(""), ["d", "p.stocktake"]);
}

#[test]
#[cfg(unix)]
fn a_read_only_folder_can_be_read_from_and_says_why_it_cannot_be_written() {
    use crate::folders::{chmod, run_unprivileged};
    let desk = Desk::new();
    desk.write("shelf/a.pdf", PDF).ok(&["scan", "shelf", "--profile", "shelf/p.stocktake"]);
    chmod(&desk, "shelf", 0o555);
    assert!(run_unprivileged(&desk, &["export", "shelf/p.stocktake"]).out.contains("fmt/18"));
    for args in [
        &["resume", "shelf/p.stocktake"][..],
        &["scan", "shelf", "--profile", "shelf/q.stocktake"],
        &["scan", "shelf", "-o", "shelf/a.csv"],
    ] {
        let ran = run_unprivileged(&desk, args);
        assert!(
            ran.status == 1 && ran.err.contains("its folder cannot be written to"),
            "{}",
            ran.err
        );
    }
    chmod(&desk, "shelf", 0o755);
}

/// A limit on the size of files stands in for a full disk.
#[test]
#[cfg(unix)]
fn a_full_disk_loses_nothing() {
    let desk = Desk::new();
    let names: Vec<_> = (0..6000).map(|number| format!("{number}{}", "x".repeat(250))).collect();
    desk.write("d/a.tar", tar(&names.iter().map(|name| (name.as_str(), GIF)).collect::<Vec<_>>()))
        .write("old.csv", "the old export");
    let ran = desk.shell("trap '' XFSZ; ulimit -f 1600; \"$0\" scan d --profile p.stocktake");
    assert!(
        ran.status == 1 && ran.err.contains("p.stocktake: the disk") && ran.err.contains("full"),
        "{}",
        ran.err
    );
    desk.ok(&["resume", "p.stocktake"]);
    assert!(desk.ok(&["export", "p.stocktake"]) == desk.ok(&["scan", "d"]));
    let ran = desk.shell("trap '' XFSZ; ulimit -f 100; \"$0\" export p.stocktake -o old.csv");
    assert!(ran.status == 1 && ran.err.contains("old.csv: "), "{}", ran.err);
    assert_eq!((desk.read("old.csv"), desk.names_in("").len()), ("the old export".into(), 3));
}

/// The second half of a large closed profile is read by another connection, and starts among the archive's members.
#[test]
fn a_large_profile_exports_as_its_scan_did() {
    let (desk, names) =
        (Desk::new(), Vec::from_iter((0..17_000).map(|number| format!("{}/{number}", number % 7))));
    desk.write("d/a.tar", tar(&Vec::from_iter(names.iter().map(|name| (name.as_str(), &b""[..])))));
    let ran = desk.run(&["scan", "d", "--profile", "p.stocktake", "-o", "-"]);
    assert!(ran.out.lines().count() == 17_010 && ran.out == desk.ok(&["export", "p.stocktake"]));
    assert!(
        desk.ok(&["report", "p.stocktake", "--format", "txt", "-o", "-"])
            .contains("and 17,000 more in archives")
    );
}

#[test]
fn a_users_file_with_the_name_of_a_side_file_is_never_touched() {
    for suffix in ["-lock", "-journal", "-wal", "-shm"] {
        let desk = Desk::new();
        let name = format!("minutes{suffix}");
        desk.write("d/a.pdf", PDF).write(&name, "the user's own");
        desk.fails(1, &["scan", "d", "--profile", "minutes"], &format!("would destroy {name}"));
        assert_eq!(desk.names_in(""), ["d", &name]);

        // The same holds for a file that appears beside a profile later, which can still be read.
        desk.ok(&["scan", "d", "--profile", "first"]);
        std::fs::rename(desk.path("first"), desk.path("minutes")).unwrap();
        assert!(desk.ok(&["export", "minutes"]).contains("fmt/18"));
        desk.fails(1, &["resume", "minutes"], &format!("would destroy {name}"));
        assert_eq!(desk.read(&name), "the user's own");
        assert_eq!(desk.names_in(""), ["d", "minutes", &name]);
    }
}

#[test]
fn a_users_files_beside_the_profile_are_kept_and_scanned() {
    let desk = Desk::new();
    desk.write("d/minutes-new", "the user's own")
        .write("d/minutes-lock", "")
        .write("d/other-journal", "");
    desk.ok(&["scan", "d", "--profile", "d/minutes"]);
    let table = Table::parse(&desk.ok(&["export", "d/minutes"]));
    assert_eq!(table.column("NAME"), ["d", "minutes-lock", "minutes-new", "other-journal"]);
    desk.fails(1, &["scan", "d", "--profile", "d/other"], "would destroy other-journal");
    assert_eq!(desk.names_in("d"), ["minutes", "minutes-lock", "minutes-new", "other-journal"]);
    assert_eq!(desk.read("d/minutes-new"), "the user's own");
}

#[test]
fn the_leftovers_of_a_killed_and_deleted_profile_make_way_for_a_new_one() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF);
    let mut writer = desk
        .command(&["scan", "d", "--profile", "minutes", "--throttle", "600000"])
        .spawn()
        .unwrap();
    wait_until(|| desk.run(&["export", "minutes"]).out.contains("Folder"));
    writer.kill().unwrap();
    writer.wait().unwrap();
    std::fs::remove_file(desk.path("minutes")).unwrap();
    assert!(desk.path("minutes-lock").exists());
    desk.ok(&["scan", "d", "--profile", "minutes"]);
    assert_eq!(desk.names_in(""), ["d", "minutes"]);
}
