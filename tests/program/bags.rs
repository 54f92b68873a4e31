//! `verify` checks bags, and lists of checksums.

use std::fs;
use std::path::Path;

use crate::support::*;

/// The MD5 checksums of "one" and "two".
const ONE: &str = "f97c5d29941bfb1b2fdab0874906ab82";
const TWO: &str = "b8a9f715dbb64fd5c56e7783c6820a61";

/// A bag in `b`, whose payload is `a.txt`, with these lines added to its manifest.
fn bag(version: &str, more_lines: &str) -> Desk {
    let desk = Desk::new();
    let declaration = format!("BagIt-Version: {version}\nTag-File-Character-Encoding: UTF-8\n");
    desk.write("b/bagit.txt", declaration).write("b/data/a.txt", "one");
    desk.write("b/manifest-md5.txt", format!("{ONE}  data/a.txt\n{more_lines}"));
    desk
}

#[track_caller]
fn verify(desk: &Desk, args: &[&str], status: i32, message: &str) -> Table {
    let ran = desk.run(&[&["verify"], args].concat());
    assert_eq!(ran.status, status, "{}{}", ran.out, ran.err);
    assert!(ran.err.contains(message), "{}", ran.err);
    Table::parse(&ran.out)
}

#[test]
fn a_bag_has_the_usual_changes() {
    let desk = bag("1.0", &format!("{TWO}  data/b.txt\n"));
    desk.write("b/data/b.txt", "two");
    verify(&desk, &["b"], 0, "is valid (BagIt 1.0). 2 files compared by MD5 checksum: no diff");

    desk.rename("b/data/b.txt", "b/data/c.txt").write("b/data/a.txt", "BAD");
    desk.write("b/data/=new", "three");
    let table = verify(&desk, &["b"], 4, "is not valid");
    assert_eq!(table.column("CHANGE"), ["Changed", "Moved", "Added"]);
    assert_eq!(table.column("NAME"), ["a.txt", "c.txt", "'=new"]);
    desk.remove("b/data/c.txt");
    verify(&desk, &["b"], 4, "1 changed, 1 missing, 1 added");
    desk.fails(2, &["verify", "b", "-o", "b/data/a.txt"], "in the folder to check");
}

#[test]
fn the_oldest_versions_have_their_size_in_another_file() {
    let desk = bag("0.93", "");
    desk.write("b/package-info.txt", "Payload-Oxum: 3.1\r\n");
    verify(&desk, &["b"], 0, "is valid (BagIt 0.93)");
    desk.write("b/package-info.txt", "Payload-Oxum: 6.2\r\n");
    verify(&desk, &["b"], 4, "its Payload-Oxum is 6.2, but the payload's is 3.1");
}

#[test]
fn a_percent_sign_is_read_both_ways() {
    for line in ["data/50%25.txt", "data/50%.txt"] {
        let desk = bag("1.0", &format!("{TWO}  {line}\n"));
        desk.write("b/data/50%.txt", "two");
        verify(&desk, &["b"], 0, "is valid");
    }
    let desk = bag("1.0", &format!("{TWO}  data/50%.txt\n{ONE}  data/50%25.txt\n"));
    desk.write("b/data/50%.txt", "two").write("b/data/50%25.txt", "one");
    verify(&desk, &["b"], 0, "is valid");
}

#[test]
fn no_path_leads_outside_the_bag() {
    for path in ["../outside", "data/../../outside", r"data\..\..\outside"] {
        let desk = bag("1.0", &format!("{TWO}  {path}\n"));
        desk.write("outside", "two");
        let table = verify(&desk, &["b", "--all"], 4, "line 2: the path leads outside the bag");
        assert_eq!(table.column("NAME"), ["manifest-md5.txt", "a.txt"]);
    }
}

#[cfg(unix)]
#[test]
fn links_are_not_followed() {
    let desk = bag("1.0", &format!("{TWO}  data/link\n"));
    desk.write("outside", "two");
    std::os::unix::fs::symlink("../../outside", desk.path("b/data/link")).unwrap();
    let table = verify(&desk, &["b"], 4, "could not be checked in full");
    assert_eq!(table.cells("link", "COMPARED"), "nothing");
    desk.expect(3, &["verify", "b", "--exit-code=no"]);
}

#[test]
fn a_file_that_is_to_be_fetched_is_missing() {
    let desk = bag("1.0", &format!("{TWO}  data/b.txt\n"));
    desk.write("b/fetch.txt", "https://example.invalid/b.txt 3 data/b.txt\n");
    verify(&desk, &["b"], 4, "1 missing").assert_has("b.txt", "DETAIL", "fetches nothing");
}

#[test]
fn an_unknown_algorithm_is_not_taken_for_a_pass() {
    let desk = bag("1.0", "");
    desk.write("b/manifest-blake3.txt", "00  data/a.txt\n");
    verify(&desk, &["b"], 4, "could not be checked in full");
}

#[test]
fn lists_are_read_as_their_tools_write_them() {
    let desk = Desk::new();
    desk.write("d/a.txt", "one").write("d/sub/b.txt", "two");
    let windows = format!("\u{FEFF}; Made on Windows\r\n{ONE} *a.txt\r\n{TWO} *sub\\b.txt\r\n");
    let lists = [
        format!("{ONE}  ./a.txt\n{TWO}  ./sub/b.txt\n").into_bytes(),
        format!("MD5 (a.txt) = {ONE}\nMD5 (sub/b.txt) = {TWO}").into_bytes(),
        format!("{ONE}  /media/gift/a.txt\n{TWO}  /media/gift/sub/b.txt\n").into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for list in lists {
        desk.write("list.txt", list);
        verify(&desk, &["list.txt", "d"], 0, "2 files compared by MD5 checksum: no differences");
    }
    desk.rename("list.txt", "d/MD5SUMS").write("d/new", "three");
    verify(&desk, &["d"], 4, "1 added");
    verify(&desk, &["d/MD5SUMS"], 0, "Name the folder to look for added files");
    desk.write("d/MD5SUMS", format!("{ONE}  a.txt\n{} sub/b.txt\n", &TWO[1..]));
    verify(&desk, &["d/MD5SUMS"], 4, "MD5SUMS, line 2: it is not a checksum and a path");
    desk.fails(1, &["verify", "d/sub"], "it has no bagit.txt");
}

#[test]
fn one_file_does_not_stand_for_two_whose_names_differ_in_case() {
    let desk = Desk::new();
    desk.write("d/a.txt", "one");
    for other in [ONE, TWO] {
        desk.write("list.md5", format!("{other}  A.txt\n{ONE}  a.txt\n"));
        let table = verify(&desk, &["list.md5", "d"], 4, ": 1 missing.");
        assert_eq!(table.column("NAME"), ["A.txt"]);
    }
    let desk = bag("0.97", &format!("{TWO}  data/A.txt\n"));
    assert_eq!(verify(&desk, &["b"], 4, "1 missing").column("CHANGE"), ["Missing"]);
}

#[test]
fn the_output_never_replaces_a_listed_file() {
    let desk = Desk::new();
    desk.write("a.txt", "one").write("list.md5", format!("{ONE}  a.txt\n"));
    desk.fails(2, &["verify", "list.md5", "-o", "a.txt"], "one of the files to check");
    assert_eq!(desk.read("a.txt"), "one");
    desk.write("result.csv", "earlier").ok(&["verify", "list.md5", "-o", "result.csv"]);
}

#[test]
fn a_list_of_nothing_is_no_pass_and_a_guessed_folder_is_named() {
    let desk = Desk::new();
    desk.write("empty/MD5SUMS", format!("{ONE}  MD5SUMS\n"));
    verify(&desk, &["empty"], 4, "it lists no file");
    desk.write("d/a.txt", "one").write("list.md5", format!("{ONE}  sub/a.txt\n"));
    verify(&desk, &["list.md5", "d"], 0, "starts with sub/, which was taken for this folder");
}

#[test]
fn files_that_left_the_one_subfolder_of_a_list_have_moved() {
    let desk = Desk::new();
    desk.write("d/a.txt", "one");
    for path in ["2019/a.txt", "d/2019/a.txt", &desk.path_text("d/2019/a.txt")] {
        desk.write("d/MD5SUMS", format!("{ONE}  {path}\n"));
        assert_eq!(verify(&desk, &["d"], 4, "1 moved").column("CHANGE"), ["Moved"]);
        verify(&desk, &["d/MD5SUMS", "d"], 4, "1 moved");
    }
    for path in ["d/a.txt", "gifts/d/a.txt", "/media/gift/a.txt", r"E:\gift\a.txt"] {
        desk.write("d/MD5SUMS", format!("{ONE}  {path}\n"));
        verify(&desk, &["d"], 0, "which was taken for this folder");
    }
}

#[test]
fn an_empty_list_is_called_empty() {
    let desk = Desk::new();
    desk.write("d/a.txt", "one");
    for bytes in [&b""[..], b"\n", b"\xFF\xFE\r\0\n\0"] {
        for name in ["MD5SUMS", "list.txt"] {
            desk.write(name, bytes).fails(1, &["verify", name], "the file is empty");
            desk.fails(1, &["verify", name, "d"], "the file is empty");
        }
    }
}

#[test]
fn a_list_may_have_doubled_slashes_or_a_title() {
    let desk = Desk::new();
    let lines = format!("{ONE}  .//a.txt\n{TWO}  sub/.//b.txt\n");
    desk.write("d/a.txt", "one").write("d/sub/b.txt", "two").write("list.md5", &lines);
    verify(&desk, &["list.md5", "d"], 0, "2 files compared by MD5 checksum: no differences.\n");
    desk.write("list.md5", format!("The gift\n{lines}"));
    verify(&desk, &["list.md5", "d"], 4, "line 1: it is not a checksum and a path");
}

#[test]
fn a_file_that_is_to_be_fetched_must_be_in_a_manifest() {
    let desk = bag("1.0", "");
    desk.write("b/fetch.txt", "https://example.invalid/b.txt 3 data/b.txt\n");
    verify(&desk, &["b"], 4, "fetch.txt, line 1: no manifest lists the file");
}

#[test]
fn an_exported_manifest_is_a_list() {
    let desk = Desk::new();
    desk.write("d/a.txt", "one").write("d/sub/b.txt", "two");
    desk.ok(&["scan", "d", "--hash", "sha256", "-o", "d.sha256"]);
    verify(&desk, &["d.sha256"], 0, "2 files compared by SHA-256");
    desk.rename("d", "e").write("e/a.txt", "BAD");
    verify(&desk, &["d.sha256", "e"], 4, ": 1 changed.");
}

fn folders_in(folder: &Path) -> Vec<std::path::PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The Library of Congress's suite. The folder above each bag gives its verdict.
#[test]
#[ignore = "needs the reference data"]
fn every_conformance_case_gets_its_verdict() {
    let desk = Desk::new();
    let versions = folders_in(Path::new(&reference("bags")));
    let mut cases = 0;
    for group in versions.iter().flat_map(|version| folders_in(version)) {
        for mut case in folders_in(&group) {
            if case.ends_with("special-system-files") && !case.join("data/.DS_Store").exists() {
                // Copying the suite drops this empty file, and the bag is then truly incomplete.
                verify(&desk, &[case.to_str().unwrap()], 4, "1 missing");
                for name in ["bagit.txt", "bag-info.txt", "manifest-sha512.txt", "data/Thumbs.db"] {
                    desk.write(format!("mended/{name}"), fs::read(case.join(name)).unwrap());
                }
                case = desk.write("mended/data/.DS_Store", "").path("mended");
            }
            let ran = desk.run(&["verify", case.to_str().unwrap(), "--exit-code"]);
            let context = format!("{}: {}", case.display(), ran.err);
            let verdict = group.file_name().unwrap().to_str().unwrap();
            let is_valid = matches!(verdict, "valid" | "warning");
            assert_eq!(ran.status, if is_valid { 0 } else { 4 }, "{context}");
            assert_eq!(ran.err.contains("The bag is not valid"), !is_valid, "{context}");
            assert!(verdict != "warning" || ran.err.contains("warning: "), "{context}");
            cases += 1;
        }
    }
    assert!(cases >= 46, "only {cases} cases");
}
