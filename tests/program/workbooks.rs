//! What a workbook does at Excel's limits, and with no room for its temporary files.

use std::io::Read;

use crate::support::*;

fn scanned() -> Desk {
    let desk = Desk::new();
    desk.write("d/a.gif", GIF).write("d/b.gif", GIF);
    desk.ok(&["scan", "d", "--profile", "p.stocktake"]);
    desk
}

/// The texts of a sheet's cells, in order.
fn texts(desk: &Desk, sheet: usize) -> Vec<String> {
    let file = std::fs::File::open(desk.path("out.xlsx")).unwrap();
    let mut workbook = zip::ZipArchive::new(file).unwrap();
    let mut xml = String::new();
    let mut part = workbook.by_name(&format!("xl/worksheets/sheet{sheet}.xml")).unwrap();
    part.read_to_string(&mut xml).unwrap();
    let cells = xml.split("<t>").skip(1);
    cells.map(|cell| cell.split("</t>").next().unwrap().to_owned()).collect()
}

#[test]
fn a_text_that_is_too_long_says_so_and_is_kept_whole() {
    let desk = scanned();
    // Excel counts UTF-16 units. The first has more bytes than a cell has units, and still fits.
    let fitting = "議".repeat(20_000);
    let long = "x😀".repeat(25_000);
    let template = format!("version 1.0\nFITS: \"{fitting}\"\nLONG: \"{long}\"\n");
    desk.write("t.template", template);
    let flags = ["--template", "t.template", "--filter", "file_name = a.gif", "-o", "out.xlsx"];
    desk.ok(&[&["export", "p.stocktake"][..], &flags].concat());

    let files = texts(&desk, 2);
    assert!(files[2] == fitting);
    assert!(files[3].starts_with("[Cut: all of it is in row 1 of the sheet Long text] x😀"));
    assert!(texts(&desk, 3).concat() == long);
}

#[test]
fn a_missing_temporary_folder_is_named() {
    let desk = scanned();
    let mut export = desk.command(&["export", "p.stocktake", "-o", "out.xlsx"]);
    let ran = Ran::from(export.env(TEMPORARY_FOLDER, desk.path("gone")).output().unwrap());
    let cause = format!("temporary folder {}", desk.path_text("gone"));
    assert!(ran.status == 1 && ran.err.contains(&cause), "{}", ran.err);
    assert!(!desk.path("out.xlsx").exists());
}

#[test]
#[cfg(unix)]
fn a_temporary_folder_that_fills_is_an_error_whether_early_or_late() {
    let desk = scanned();
    // A short cell waits in a buffer until the workbook is saved, and a long one does not.
    for length in [500, 30_000] {
        desk.write("t.template", format!("version 1.0\nTEXT: \"{}\"\n", "x".repeat(length)));
        // The limit on the size of files stands in for a full disk. It does not apply to a pipe.
        let export = "\"$0\" export p.stocktake --format xlsx --template t.template";
        let ran = desk.shell(&format!("trap '' XFSZ; ulimit -f 1; {export}"));
        assert!(ran.status == 1 && ran.err.contains("temporary folder"), "{}", ran.err);
        assert!(!ran.err.contains("panicked"), "{}", ran.err);
    }
}
