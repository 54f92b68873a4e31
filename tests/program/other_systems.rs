//! Profiles that were made on Linux and on Windows, by `tests/data/other-systems/make.sh`. Every
//! system reads both.

use crate::support::*;

struct Made {
    profile: &'static str,
    root: &'static str,
    file_uri: &'static str,
    file_path: &'static str,
    member_path: &'static str,
    is_foreign: bool,
}

const MADE: [Made; 2] = [
    Made {
        profile: "linux.stocktake",
        root: "/tmp/made/accession",
        file_uri: "file:/tmp/made/accession/sub/notes",
        file_path: "/tmp/made/accession/sub/notes",
        member_path: "zip:/tmp/made/accession/a.zip!/minutes.pdf",
        is_foreign: cfg!(windows),
    },
    Made {
        profile: "windows.stocktake",
        root: r"Z:\tmp\made\accession",
        file_uri: "file:/Z:/tmp/made/accession/sub/notes",
        file_path: r"Z:\tmp\made\accession\sub\notes",
        member_path: r"zip:\Z:\tmp\made\accession\a.zip!\minutes.pdf",
        is_foreign: cfg!(unix),
    },
];

/// The profile as `p.stocktake`, and the files that it lists in `copy`.
fn with_a_copy(made: &Made) -> Desk {
    let desk = Desk::new();
    desk.write("p.stocktake", sample(&format!("other-systems/{}", made.profile)));
    desk.write("copy/a.zip", sample("archives/zip64.zip"));
    desk.write("copy/Łódź.pdf", "%PDF one");
    desk.write("copy/sub/report", "%PDF two");
    desk.write("copy/sub/notes", "three");
    desk
}

#[test]
fn a_profile_shows_the_paths_of_the_system_that_made_it() {
    for made in &MADE {
        let desk = with_a_copy(made);
        let table = Table::parse(&desk.ok(&["export", "p.stocktake"]));
        assert_eq!(table.cells("notes", "URI"), made.file_uri);
        assert_eq!(table.cells("notes", "FILE_PATH"), made.file_path);
        assert_eq!(table.cells("minutes.pdf", "FILE_PATH"), made.member_path);
        assert_eq!(table.cells("Łódź.pdf", "PUID SIZE"), "fmt/18|8");
        let report = desk.ok(&["report", "p.stocktake", "--full", "--format", "txt", "-o", "-"]);
        assert!(report.contains(made.root) && !report.contains("Incomplete"), "{report}");
        let report = desk.ok(&["report", "p.stocktake", "--format", "txt", "-o", "-"]);
        assert!(report.contains("zip:accession/a.zip!/minutes.pdf") && !report.contains("tmp"));
    }
}

#[test]
fn a_profile_or_its_csv_verifies_a_named_folder() {
    for made in &MADE {
        let desk = with_a_copy(made);
        desk.ok(&["export", "p.stocktake", "-o", "e.csv"]);
        for earlier in ["p.stocktake", "e.csv"] {
            let verify = ["verify", earlier, "copy", "--exit-code"];
            desk.write("copy/sub/notes", "three");
            desk.fails(0, &verify, "4 files compared: no differences");
            desk.write("copy/sub/notes", "THREE");
            let changes = Table::parse(&desk.expect(4, &verify));
            assert_eq!(changes.column("NAME"), ["notes"], "{}", made.profile);
        }
    }
}

#[test]
fn the_other_system_s_folders_are_not_looked_for_here() {
    for made in MADE.iter().filter(|made| made.is_foreign) {
        let desk = with_a_copy(made);
        let message = format!("{}: this path belongs to another operating system", made.root);
        desk.fails(1, &["verify", "p.stocktake"], &message);
        desk.fails(1, &["rescan", "p.stocktake"], &message);
    }
}

#[test]
fn the_two_profiles_do_not_differ() {
    let desk = with_a_copy(&MADE[0]);
    desk.write("q.stocktake", sample("other-systems/windows.stocktake"));
    desk.fails(0, &["diff", "p.stocktake", "q.stocktake", "--exit-code"], "no differences");
}

#[test]
fn resume_leaves_a_run_of_another_system_as_it_is() {
    for made in MADE.iter().filter(|made| made.is_foreign) {
        let desk = with_a_copy(made);
        desk.fails(1, &["resume", "p.stocktake", "--hash", "sha512"], "another operating system");
        desk.fails(0, &["verify", "p.stocktake", "copy", "--exit-code"], "no differences");
    }
}
