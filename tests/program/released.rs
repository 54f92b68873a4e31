//! Files that a released version saved. They are never remade, and must open whole for ever.

use crate::support::*;

fn version_1() -> Desk {
    let desk = Desk::new();
    desk.write("p.stocktake", sample("version-1/accession.stocktake"));
    desk.write("home/settings.json", sample("version-1/settings.json"));
    desk
}

#[test]
fn a_version_1_profile_has_its_rows_its_runs_and_its_signatures() {
    let desk = version_1();
    let export = ["export", "p.stocktake", "--verbatim", "--extra", "FINDINGS,EVIDENCE,ERROR"];
    let ran: Ran = desk.command(&export).env("TZ", "UTC").output().unwrap().into();
    assert_eq!(ran.out, String::from_utf8(sample("version-1/export.csv")).unwrap());
    let changes = Table::parse(&desk.ok(&["diff", "p.stocktake"]));
    assert_eq!(changes.cells("letter.txt", "CHANGE OLD_PUID NEW_PUID"), "Newly identified||fmt/18");

    let profile = rusqlite::Connection::open(desk.path("p.stocktake")).unwrap();
    let stored = "SELECT zstd FROM signature_files WHERE name = 'v2.xml'";
    let packed: Vec<u8> = profile.query_row(stored, [], |row| row.get(0)).unwrap();
    assert!(String::from_utf8(zstd::decode_all(&packed[..]).unwrap()).unwrap().contains("255044462D312E34"));
    let member = "SELECT path FROM files WHERE run = 2 AND mismatch";
    assert_eq!(
        profile.query_row(member, [], |row| row.get(0)),
        Ok("/srv/accession/letters.zip!/letter.txt".to_owned())
    );
}

#[test]
fn version_1_settings_apply_and_lose_nothing_when_saved_again() {
    let desk = version_1();
    let filtered = Table::parse(&desk.ok(&["export", "p.stocktake", "--saved-filter", "Large PDFs"]));
    assert_eq!(filtered.column("NAME"), ["議事録.pdf"]);
    assert!(desk.ok(&["report", "p.stocktake", "-o", "-", "--format", "txt"]).contains("Outside policy"));

    let settings = || serde_json::from_str::<serde_json::Value>(&desk.read("home/settings.json")).unwrap();
    let before = settings();
    desk.ok(&["signatures", "use", "V109"]);
    let after = settings();
    before.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&after[key], value, "{key}"));
}
