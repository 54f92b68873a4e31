//! `verify` and `diff` claim no more than they compared.

use crate::support::*;

const COMPOSED: &str = "caf\u{E9}";
const DECOMPOSED: &str = "cafe\u{301}";
const DATE: &str = "2011-03-25T12:00:05Z";
const NOT_COMPARED: &str = "Could not be compared";

/// Three files, an archive and an empty folder in `d`, scanned into `p.stocktake`.
fn scanned(flags: &[&str]) -> Desk {
    let desk = Desk::new();
    write_collection(&desk, "d");
    desk.ok(&[&["scan", "d", "--profile", "p.stocktake"], flags].concat());
    desk
}

fn write_collection(desk: &Desk, folder: &str) {
    desk.write(format!("{folder}/a.txt"), "one");
    desk.write(format!("{folder}/sub/b.txt"), "two");
    desk.write(format!("{folder}/sub/c.pdf"), PDF);
    desk.write(format!("{folder}/z.zip"), zip(&[("x/in.gif", GIF)]));
    desk.make_folder(&format!("{folder}/hollow")).set_modified(folder, DATE);
}

#[cfg(unix)]
#[track_caller]
fn shell(desk: &Desk, script: &str) {
    let ran = desk.shell(script);
    assert_eq!(ran.status, 0, "{script}: {}", ran.err);
}

/// Changes a file of three bytes, keeping its size and date.
fn tamper(desk: &Desk, path: &str) {
    desk.write(path, "BAD").set_modified(path, DATE);
}

/// Exports the profile to `e.csv`, with these columns and with each row that `edit` accepts.
fn export(desk: &Desk, columns: &str, edit: impl Fn(&mut Row) -> bool) {
    let mut csv = csv::Writer::from_path(desk.path("e.csv")).unwrap();
    csv.write_record(columns.split(' ')).unwrap();
    for mut row in Table::parse(&desk.ok(&["export", "p.stocktake", "--row-per-format"])).0 {
        if edit(&mut row) {
            csv.write_record(columns.split(' ').map(|column| &row[column])).unwrap();
        }
    }
    csv.flush().unwrap();
}

/// Each row as "CHANGE|NAME|COMPARED".
#[track_caller]
fn rows(desk: &Desk, status: i32, args: &[&str]) -> Vec<String> {
    let table = Table::parse(&desk.expect(status, args));
    table
        .0
        .iter()
        .map(|row| format!("{}|{}|{}", row["CHANGE"], row["NAME"], row["COMPARED"]))
        .collect()
}

fn not_compared(name: &str, basis: &str) -> String {
    format!("{NOT_COMPARED}|{name}|{basis}")
}

#[test]
fn the_columns_keep_their_places_and_all_lists_the_unchanged() {
    let desk = scanned(&["--hash", "md5", "--hash", "sha256"]);
    let header = "CHANGE,FILE_PATH,NAME,OLD_METHOD,OLD_PUID,OLD_FORMAT,NEW_METHOD,NEW_PUID,NEW_FORMAT,DETAIL,COMPARED\n";
    assert_eq!(desk.ok(&["verify", "p.stocktake"]).replace('"', ""), header);
    let summary =
        "4 files compared: no differences. What was compared: MD5 and SHA-256 checksum for 4.";
    desk.fails(0, &["verify", "p.stocktake", "--all", "--exit-code"], summary);
    let expected = ["a.txt", "b.txt", "c.pdf", "z.zip"]
        .map(|name| format!("Unchanged|{name}|MD5 and SHA-256 checksum"));
    assert_eq!(rows(&desk, 0, &["verify", "p.stocktake", "--all"]), expected);
}

#[test]
fn a_difference_fails_verify_unless_that_is_turned_off_and_diff_only_on_request() {
    let desk = scanned(&["--hash", "md5"]);
    desk.ok(&["export", "p.stocktake", "-o", "e.csv"]);
    desk.ok(&["export", "p.stocktake", "--format", "manifest", "-o", "list.md5"]);
    desk.ok(&["package", "p.stocktake", "-o", "bag"]);
    let checked = ["p.stocktake", "e.csv", "list.md5", "bag"];
    for earlier in checked {
        desk.ok(&["verify", earlier]);
    }
    tamper(&desk, "d/a.txt");
    tamper(&desk, "bag/data/d/a.txt");
    for earlier in checked {
        desk.fails(4, &["verify", earlier], "1 changed");
        desk.fails(4, &["verify", "--exit-code", earlier], "1 changed");
        desk.fails(0, &["verify", "--exit-code=no", earlier], "1 changed");
        #[cfg(unix)]
        assert_eq!(status_into_closed_pipe(&desk, &["verify", earlier]), 4);
    }
    desk.ok(&["rescan", "p.stocktake"]);
    desk.fails(0, &["diff", "p.stocktake"], "1 changed");
    desk.fails(4, &["diff", "--exit-code", "p.stocktake"], "1 changed");
}

#[cfg(unix)]
fn status_into_closed_pipe(desk: &Desk, args: &[&str]) -> i32 {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Ran::from(desk.command(args).stdout(writer).output().unwrap()).status
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_does_not_hide_that_a_scan_is_incomplete() {
    let desk = scanned(&[]);
    desk.write("list", "missing\n");
    assert_eq!(status_into_closed_pipe(&desk, &["scan", "d"]), 0);
    assert_eq!(status_into_closed_pipe(&desk, &["scan", "d", "missing"]), 3);
    let stream = ["scan", "--files-from", "list", "--format", "jsonl"];
    assert_eq!(status_into_closed_pipe(&desk, &stream), 3);
}

#[test]
fn any_columns_are_compared_for_what_they_hold_with_or_without_folder_rows() {
    let desk = scanned(&["--hash", "md5"]);
    write_collection(&desk, "copy");
    for (columns, status, change, basis, summary) in [
        (
            "FILE_PATH PUID",
            4,
            NOT_COMPARED,
            "nothing",
            "0 files compared: 4 could not be compared.",
        ),
        ("URI", 4, NOT_COMPARED, "nothing", "What was compared: nothing for 4."),
        ("FILE_PATH LAST_MODIFIED", 4, NOT_COMPARED, "date only", "date only for 4."),
        ("FILE_PATH SIZE", 0, "Unchanged", "size only", "no differences in size."),
        (
            "ID URI SIZE LAST_MODIFIED",
            0,
            "Unchanged",
            "size and date",
            "no differences in size or date.",
        ),
        (
            "PARENT_ID FILE_PATH MD5_HASH",
            0,
            "Unchanged",
            "MD5 checksum",
            "4 files compared: no differences.",
        ),
        (
            "ID PARENT_ID URI FILE_PATH TYPE SIZE MD5_HASH",
            0,
            "Unchanged",
            "MD5 checksum",
            "no differences.",
        ),
    ] {
        let expected =
            ["a.txt", "b.txt", "c.pdf", "z.zip"].map(|name| format!("{change}|{name}|{basis}"));
        for (has_folders, folder) in [(true, "d"), (false, "d"), (false, "copy")] {
            export(&desk, columns, |row| has_folders || row["TYPE"] != "Folder");
            let ran = desk.run(&["verify", "e.csv", folder, "--all"]);
            let table = Table::parse(&ran.out);
            let found: Vec<_> = table
                .column("NAME")
                .iter()
                .map(|name| table.cells(name, "CHANGE NAME COMPARED"))
                .collect();
            assert_eq!(found, expected, "{columns}, {has_folders}, {folder}");
            assert!(ran.status == status && ran.err.contains(summary), "{columns}: {}", ran.err);
        }
    }
}

#[test]
fn a_csv_with_no_folder_rows_finds_what_is_missing_moved_and_added() {
    let desk = scanned(&["--hash", "md5"]);
    export(&desk, "FILE_PATH SIZE MD5_HASH", |row| row["TYPE"] != "Folder");
    desk.fails(0, &["verify", "e.csv"], "name their folder to look for added files");
    desk.rename("d/sub/c.pdf", "d/c.pdf").write("d/new.txt", "new\n");
    assert_eq!(rows(&desk, 4, &["verify", "e.csv", "--exit-code"]), ["Missing|c.pdf|nothing"]);
    assert_eq!(
        rows(&desk, 4, &["verify", "e.csv", "d"]),
        ["Moved|c.pdf|MD5 checksum", "Added|new.txt|nothing"]
    );
}

#[test]
fn a_filtered_csv_finds_its_files_in_a_copy() {
    let desk = scanned(&["--hash", "md5"]);
    export(&desk, "ID PARENT_ID FILE_PATH TYPE MD5_HASH", |row| {
        ["b.txt", "in.gif"].contains(&&*row["NAME"])
    });
    desk.rename("d", "copy");
    tamper(&desk, "copy/sub/b.txt");
    let table = Table::parse(&desk.expect(4, &["verify", "e.csv", "copy"]));
    assert_eq!(table.column("CHANGE"), ["Changed", "Added", "Added", NOT_COMPARED]);
    table.assert_has("a.txt", "DETAIL", "may list only part of its folder");
    table.assert_has("z.zip", "DETAIL", "lists its members, but not the archive itself");
}

#[test]
fn a_name_alone_is_no_evidence_of_a_move() {
    let desk = scanned(&[]);
    export(&desk, "FILE_PATH SIZE", |_| true);
    desk.rename("d/a.txt", "d/sub/a.txt");
    assert_eq!(
        rows(&desk, 4, &["verify", "e.csv"]),
        ["Missing|a.txt|nothing", "Added|a.txt|nothing"]
    );
    assert_eq!(rows(&desk, 4, &["verify", "p.stocktake"]), ["Moved|a.txt|size and date"]);
}

#[test]
fn a_file_that_lacks_a_checksum_is_never_unchanged_and_hides_no_mismatch() {
    let desk = scanned(&["--hash", "md5", "--hash", "sha256"]);
    let all = desk.ok(&["export", "p.stocktake", "--extra", "MD5_HASH,SHA256_HASH"]);
    let table = Table::parse(&all);
    let mut csv = all.clone();
    for cells in ["a.txt MD5_HASH", "a.txt SHA256_HASH", "b.txt SHA256_HASH", "c.pdf MD5_HASH"] {
        let (name, column) = cells.split_once(' ').unwrap();
        csv = csv.replace(&table.cells(name, column), "");
    }
    desk.write("e.csv", csv);
    tamper(&desk, "d/a.txt");
    tamper(&desk, "d/sub/b.txt");
    let expected = [
        "Changed|b.txt|MD5 checksum".to_owned(),
        not_compared("a.txt", "size and date"),
        not_compared("c.pdf", "SHA-256 checksum"),
    ];
    assert_eq!(rows(&desk, 3, &["verify", "e.csv", "--exit-code=no"]), expected);
    assert_eq!(rows(&desk, 4, &["verify", "e.csv", "--exit-code"]), expected);
}

#[test]
fn composed_and_decomposed_names_pair_up_after_exact_twins() {
    let desk = Desk::new();
    desk.write(format!("d/{DECOMPOSED}.txt"), "one").write(format!("d/{DECOMPOSED}/in.txt"), "two");
    desk.ok(&["scan", "d", "--hash", "md5", "--profile", "p.stocktake"]);
    desk.write(format!("copy/{COMPOSED}.txt"), "one")
        .write(format!("copy/{COMPOSED}/in.txt"), "two");
    let table = Table::parse(&desk.ok(&["verify", "p.stocktake", "copy", "--all", "--exit-code"]));
    assert_eq!(table.column("CHANGE"), ["Unchanged"; 2]);
    assert!(table.column("DETAIL").iter().all(|detail| detail.contains("Unicode normalisation")));

    desk.write(format!("copy/{DECOMPOSED}.txt"), "another");
    let keeps_both_spellings = desk.names_in("copy").len() == 3;
    if keeps_both_spellings {
        let expected = [
            format!("Changed|{DECOMPOSED}.txt|MD5 checksum"),
            format!("Added|{COMPOSED}.txt|nothing"),
        ];
        assert_eq!(rows(&desk, 4, &["verify", "p.stocktake", "copy"]), expected);
        desk.ok(&["scan", "copy", "--hash", "md5", "--profile", "q.stocktake"]);
        desk.fails(
            0,
            &["verify", "q.stocktake", "--exit-code"],
            "3 files compared: no differences",
        );
    }
}

#[test]
fn what_a_half_listed_folder_or_archive_lacks_is_neither_added_nor_missing() {
    let desk = scanned(&["--hash", "md5"]);
    export(&desk, "ID PARENT_ID FILE_PATH TYPE STATUS SIZE MD5_HASH PUID", |row| {
        if ["sub", "z.zip"].contains(&&*row["NAME"]) {
            row.insert("STATUS".into(), "Not done".into());
        }
        !["b.txt", "in.gif"].contains(&&*row["NAME"])
    });
    let mut expected = vec![not_compared("sub", "nothing"), not_compared("b.txt", "nothing")];
    assert_eq!(rows(&desk, 4, &["verify", "e.csv"]), expected);

    desk.ok(&["import", "e.csv", "--profile", "q.stocktake"]);
    expected.extend([not_compared("z.zip", "MD5 checksum"), not_compared("in.gif", "nothing")]);
    assert_eq!(rows(&desk, 3, &["diff", "q.stocktake", "p.stocktake"]), expected);
    assert_eq!(rows(&desk, 4, &["diff", "p.stocktake", "q.stocktake", "--exit-code"]), expected);
}

#[test]
fn a_root_that_is_gone_or_was_not_named_is_not_compared_and_an_emptied_one_is_remarked_on() {
    let desk = Desk::new();
    desk.write("a/one.txt", "one").write("b/two.txt", "two").ok(&[
        "scan",
        "a",
        "b",
        "--profile",
        "p.stocktake",
    ]);
    assert_eq!(
        rows(&desk, 4, &["verify", "p.stocktake", "a"]),
        [not_compared("two.txt", "nothing")]
    );
    desk.make_folder("away").rename("b", "away/b");
    let expected = [not_compared("b", "nothing"), not_compared("two.txt", "nothing")];
    assert_eq!(rows(&desk, 4, &["verify", "p.stocktake"]), expected);
    desk.fails(0, &["verify", "p.stocktake", "a", "away/b"], "2 files compared: no differences");
    desk.make_folder("b");
    desk.fails(
        4,
        &["verify", "p.stocktake", "--exit-code"],
        &native("/b is now empty; if it is a share"),
    );
}

#[test]
#[cfg(unix)]
fn links_replacements_and_empty_folders_are_compared() {
    let desk = scanned(&["--hash", "md5"]);
    shell(&desk, "ln -s a.txt d/kept && ln -s a.txt d/turned && mkfifo d/pipe");
    desk.ok(&["rescan", "p.stocktake"]);
    desk.fails(
        0,
        &["verify", "p.stocktake", "--exit-code"],
        "MD5 checksum for 4, link target for 2, type for 1.",
    );
    shell(&desk, "cd d && ln -sf z.zip turned && rm a.txt sub/b.txt && ln -s z.zip sub/b.txt");
    shell(&desk, "cd d && rmdir hollow && mkdir fresh a.txt && echo x > a.txt/in");
    let expected = [
        "Changed|a.txt|type",
        "Changed|b.txt|type",
        "Changed|turned|link target",
        "Added|in|nothing",
        "Folder missing|hollow|nothing",
        "Folder added|fresh|nothing",
    ];
    assert_eq!(rows(&desk, 4, &["verify", "p.stocktake"]), expected);
}

#[test]
fn an_archive_that_is_damaged_inside_is_verified_by_its_checksum() {
    let desk = Desk::new();
    let whole = tar(&[("a", &[1; 2000]), ("b", &[2; 2000])]);
    desk.write("d/cut.tar", &whole[..3500]);
    desk.expect(3, &["scan", "d", "--hash", "md5", "--profile", "p.stocktake"]);
    assert_eq!(
        rows(&desk, 0, &["verify", "p.stocktake", "--all", "--exit-code"]),
        ["Unchanged|cut.tar|MD5 checksum"]
    );
}

#[test]
fn a_run_s_filter_and_lack_of_recursion_are_stated_and_make_nothing_missing() {
    let desk = scanned(&[]);
    desk.ok(&["droid", "-R", "-a", "d", "-p", "small.stocktake", "-ff", "file_size < 10"]);
    desk.fails(0, &["verify", "small.stocktake"], "2 files compared: none of those changed.");
    desk.ok(&["droid", "-a", "d", "-p", "flat.stocktake"]);
    desk.fails(0, &["verify", "flat.stocktake"], "Subfolders were not scanned.");
    let expected = [not_compared("b.txt", "nothing"), not_compared("c.pdf", "nothing")];
    assert_eq!(rows(&desk, 3, &["diff", "p.stocktake", "flat.stocktake"]), expected);
    desk.write("d/a.txt", "now too long for the filter");
    assert_eq!(rows(&desk, 4, &["verify", "small.stocktake"]), ["Changed|a.txt|size and date"]);
}

#[test]
fn diff_does_not_take_a_missing_column_for_a_result() {
    let desk = scanned(&[]);
    export(&desk, "FILE_PATH SIZE", |_| true);
    desk.ok(&["import", "e.csv", "--profile", "q.stocktake"]);
    desk.fails(
        0,
        &["diff", "q.stocktake", "p.stocktake", "--exit-code"],
        "so formats were not compared",
    );
    export(&desk, "FILE_PATH PUID", |row| row["TYPE"] != "Folder");
    desk.ok(&["import", "e.csv", "--profile", "q.stocktake"]);
    desk.fails(
        3,
        &["diff", "q.stocktake", "p.stocktake"],
        "0 files compared: 5 could not be compared.",
    );
}

#[test]
fn a_run_whose_options_cannot_be_read_is_not_compared() {
    let desk = scanned(&[]);
    desk.ok(&["rescan", "p.stocktake"]);
    desk.ok(&["rescan", "p.stocktake"]);
    let profile = rusqlite::Connection::open(desk.path("p.stocktake")).unwrap();
    let damage = "UPDATE runs SET options = json_set(options, '$.only', 7) WHERE id = 2";
    profile.execute(damage, []).unwrap();
    drop(profile);
    let message = "p.stocktake: some options of run 2 cannot be read (only)";
    desk.fails(1, &["diff", "p.stocktake"], message);
    desk.fails(1, &["diff", "p.stocktake", "--to", "2"], message);
    desk.ok(&["diff", "p.stocktake", "--from", "1"]);
}

#[test]
fn diff_warns_if_both_runs_have_checksums_but_share_no_algorithm() {
    let desk = scanned(&["--hash", "md5"]);
    tamper(&desk, "d/a.txt");
    desk.ok(&["scan", "d", "--profile", "sha.stocktake", "--hash", "sha256"]);
    let warning = "share no checksum algorithm (the earlier has MD5, the later SHA-256)";
    desk.fails(0, &["diff", "p.stocktake", "sha.stocktake"], warning);

    desk.ok(&["scan", "d", "--profile", "both.stocktake", "--hash", "md5,sha256"]);
    desk.ok(&["scan", "d", "--profile", "none.stocktake"]);
    for other in ["both.stocktake", "none.stocktake"] {
        let ran = desk.run(&["diff", "p.stocktake", other]);
        assert!(ran.status == 0 && !ran.err.contains("share no checksum"), "{}", ran.err);
    }
}

#[test]
fn a_column_of_checksums_may_have_a_plain_heading() {
    let desk = Desk::new();
    let cases = [
        ("md5", &["MD5", "Checksum"][..]),
        ("sha1", &["SHA1", "SHA-1"]),
        ("sha256", &["SHA256", "sha-256", "CHECKSUM"]),
        ("sha512", &["SHA512", "SHA-512"]),
    ];
    for (algorithm, headings) in cases {
        desk.write("d/a.txt", "one").set_modified("d", DATE);
        let csv = desk.ok(&["scan", "d", "--hash", algorithm]);
        let droid_heading = format!("{}_HASH", algorithm.to_uppercase());
        assert!(csv.contains(&droid_heading), "{csv}");
        desk.write("d/a.txt", "BAD").set_modified("d", DATE);
        for heading in headings {
            desk.write("x.csv", csv.replace(&droid_heading, heading));
            desk.fails(4, &["verify", "x.csv", "--exit-code"], "1 changed");
        }
    }
    let csv = desk.ok(&["scan", "d", "--columns", "FILE_PATH,TYPE,SIZE,NAME"]);
    desk.write("x.csv", csv.replace("NAME", "CHECKSUM"));
    let ran = desk.run(&["verify", "x.csv"]);
    assert!(ran.status == 0 && ran.err.contains("no differences in size"), "{}", ran.err);
}
