//! Real folders: odd names, links, special files, and things that cannot be read.

use std::fs;

use crate::support::*;

/// Runs as someone whom permissions bind, which root is not.
#[cfg(unix)]
pub fn run_unprivileged(desk: &Desk, args: &[&str]) -> Ran {
    use std::os::unix::fs::MetadataExt;
    use std::os::unix::process::CommandExt;
    if desk.path("").metadata().unwrap().uid() != 0 {
        return desk.run(args);
    }
    chmod(desk, "", 0o777);
    // Copied by another process, so that no handle open for writing is inherited by a test running beside this one.
    assert_eq!(desk.shell("test -e program || cp \"$0\" program").status, 0);
    desk.tool(desk.path("program")).args(args).uid(65534).gid(65534).output().unwrap().into()
}

#[cfg(unix)]
pub fn chmod(desk: &Desk, name: &str, mode: u32) {
    use std::os::unix::fs::PermissionsExt;
    fs::set_permissions(desk.path(name), fs::Permissions::from_mode(mode)).unwrap();
}

#[test]
fn a_folder_gives_droids_csv() {
    let desk = Desk::new();
    desk.write("d/a b.TXT", "hello")
        .make_folder("d/none")
        .set_modified("d", "2026-07-01T14:05:09+01:00");
    let uri = desk.uri_path("d");
    let [root, file, folder] = ["d", "d/a b.TXT", "d/none"].map(|name| desk.path_text(name));
    let expected = format!(
        r#""ID","PARENT_ID","URI","FILE_PATH","NAME","METHOD","STATUS","SIZE","TYPE","EXT","LAST_MODIFIED","EXTENSION_MISMATCH","MD5_HASH","FORMAT_COUNT","PUID","MIME_TYPE","FORMAT_NAME","FORMAT_VERSION"
"2","","file:{uri}/","{root}","d","","Done","","Folder","","2026-07-01T14:05:09","false","","","","","",""
"3","2","file:{uri}/a%20b.TXT","{file}","a b.TXT","Extension","Done","5","File","txt","2026-07-01T14:05:09","false","5d41402abc4b2a76b9719d911017c592","1","x-fmt/111","text/plain","Plain Text File",""
"4","2","file:{uri}/none/","{folder}","none","","Empty","","Folder","","2026-07-01T14:05:09","false","","","","","",""
"#
    );
    assert_eq!(desk.ok(&["scan", "d", "d/none", "./d/", "--hash", "md5"]), expected);
}

#[test]
#[cfg(target_os = "linux")]
fn every_name_survives_and_its_uri_decodes_to_the_same_bytes() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    let desk = Desk::new();
    let names: [&[u8]; 16] = [
        b"space ",
        b"dot.",
        b"back\\slash",
        b"a+b",
        b"100%25",
        b"#1",
        b"why?.pdf",
        b"\"quoted\"",
        b"a,b",
        b"tab\t",
        b"new\nline",
        b"caf\xE9",
        b"caf\xE8",
        "日本語".as_bytes(),
        b"CON.txt",
        b"dot",
    ];
    names.iter().for_each(|name| {
        _ = desk.write(std::path::Path::new("d").join(OsStr::from_bytes(name)), PDF)
    });
    desk.write("d/dot-/x", PDF)
        .write(format!("d/{0}/{0}/deep.pdf", "x".repeat(200)), PDF)
        .write("d/e/Same", PDF)
        .write("d/e/same", PDF);
    let table = desk.scan(&["d", "--profile", "p.stocktake", "--format", "csv"]);
    let uris = table.column("URI");
    assert!(uris.is_sorted());
    for name in names {
        let decodes_to_it = |uri: &&&str| {
            percent_encoding::percent_decode_str(uri.rsplit('/').next().unwrap())
                .eq(name.iter().copied())
        };
        assert_eq!(uris.iter().filter(decodes_to_it).count(), 1, "{name:?}");
        assert_eq!(table.cells(&String::from_utf8_lossy(name), "PUID"), "fmt/18");
    }
    for (name, trouble) in [
        ("space ", "ends with a space"),
        ("why?.pdf", "does not allow ?"),
        ("new\nline", "control"),
        ("caf\u{FFFD}", "not valid Unicode"),
        ("CON.txt", "device"),
        ("deep.pdf", "the path has 4"),
    ] {
        table.assert_has(name, "FINDINGS", trouble);
    }
    assert!(
        (table.cells("Same", "FINDINGS") + &table.cells("same", "FINDINGS"))
            .contains("but for case")
    );
    for format in ["json", "siegfried-json"] {
        serde_json::from_str::<serde_json::Value>(&desk.ok(&[
            "export",
            "p.stocktake",
            "--format",
            format,
        ]))
        .unwrap();
    }
}

#[test]
#[cfg(unix)]
fn links_and_special_files_are_listed_and_never_opened() {
    let desk = Desk::new();
    desk.write("d/sub/a.pdf", PDF).write("elsewhere/b.gif", GIF).shell("mkfifo d/pipe");
    for (name, target) in [
        ("d/self", "self"),
        ("d/sub/up", ".."),
        ("d/dangling", "gone"),
        ("d/out", "../elsewhere"),
        ("elsewhere/back", "../d"),
        ("d/zero", "/dev/zero"),
    ] {
        std::os::unix::fs::symlink(target, desk.path(name)).unwrap();
    }
    let listed = desk.scan(&["d", "--hash", "md5"]);
    assert_eq!(listed.0.len(), 9);
    for (name, what) in [
        ("pipe", "a named pipe"),
        ("self", "loops"),
        ("dangling", "the link is broken; a link to gone, which does not exist"),
        ("up", "a link to .., not followed"),
    ] {
        listed.assert_has(name, "FINDINGS", what);
    }
    // The dangling link makes the run incomplete, because its target was to be read.
    let flags = ["scan", "d", "--follow-links", "--hash", "md5", "--extra", "FINDINGS"];
    let followed = Table::parse(&desk.expect(3, &flags));
    assert_eq!((followed.0.len(), followed.cells("b.gif", "PUID")), (11, "fmt/4".into()));
    for (name, what) in [("up", "would loop"), ("back", "would loop"), ("zero", "a device")] {
        followed.assert_has(name, "FINDINGS", what);
    }
}

#[test]
#[cfg(unix)]
fn what_cannot_be_read_gets_a_row_and_resume_tries_it_again() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF).write("d/locked.pdf", PDF).write("d/shut/b.gif", GIF);
    chmod(&desk, "d/locked.pdf", 0o000);
    chmod(&desk, "d/shut", 0o000);
    let ran = run_unprivileged(&desk, &["scan", "d", "--profile", "p.stocktake"]);
    assert_eq!(ran.status, 3, "{}", ran.err);
    assert!(
        ran.err.contains("Incomplete: 2 items could not be read")
            && ran.err.contains("locked.pdf: Permission denied"),
        "{}",
        ran.err
    );
    let table = Table::parse(&desk.ok(&["export", "p.stocktake"]));
    assert_eq!(
        ["a.pdf", "locked.pdf", "shut"].map(|name| table.cells(name, "STATUS TYPE")),
        ["Done|File", "Access denied|File", "Access denied|Folder"]
    );
    chmod(&desk, "d/locked.pdf", 0o644);
    chmod(&desk, "d/shut", 0o755);
    desk.ok(&["resume", "p.stocktake"]);
    assert_eq!(desk.ok(&["export", "p.stocktake"]), desk.ok(&["scan", "d"]));
}

#[test]
fn a_share_that_goes_away_leaves_an_incomplete_run_that_resumes() {
    let desk = Desk::new();
    (0..20).for_each(|number| _ = desk.write(format!("share/{number}.pdf"), PDF));
    let scan = desk
        .command(&["scan", "share", "--profile", "p.stocktake", "--throttle", "300", "--jobs", "1"])
        .stderr(std::process::Stdio::null())
        .spawn();
    wait_until(|| desk.run(&["export", "p.stocktake"]).out.contains("fmt/18"));
    // Windows refuses while a file in the folder is open.
    wait_until(|| fs::rename(desk.path("share"), desk.path("away")).is_ok());
    assert_eq!(scan.unwrap().wait().unwrap().code(), Some(3));
    let before = desk.ok(&["export", "p.stocktake"]);
    assert!(before.contains("Not found"));
    desk.fails(3, &["resume", "p.stocktake"], "Incomplete");
    assert_eq!(desk.ok(&["export", "p.stocktake"]), before);
    fs::rename(desk.path("away"), desk.path("share")).unwrap();
    desk.ok(&["resume", "p.stocktake"]);
    assert_eq!(desk.ok(&["export", "p.stocktake"]), desk.ok(&["scan", "share"]));
}

#[test]
fn the_scans_own_files_are_left_out_and_scanned_files_are_left_alone() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF).ok(&["scan", "d", "-o", "d/out.csv"]);
    desk.ok(&["scan", "d", "--profile", "d/p.stocktake", "-o", "d/out.csv"]);
    assert_eq!(Table::parse(&desk.read("d/out.csv")).column("NAME"), ["d", "a.pdf"]);
    assert_eq!(desk.names_in("d"), ["a.pdf", "out.csv", "p.stocktake"]);
    let redirected = fs::File::create(desk.path("d/out.csv")).unwrap();
    assert!(desk.command(&["scan", "d"]).stdout(redirected).output().unwrap().status.success());
    assert_eq!(Table::parse(&desk.read("d/out.csv")).column("NAME"), ["d", "a.pdf", "p.stocktake"]);
    desk.fails(2, &["scan", "d/a.pdf", "-o", "d/a.pdf"], "one of the files to scan");
    desk.fails(2, &["export", "d/p.stocktake", "-o", "d/p.stocktake"], "a profile's name");
    assert_eq!(desk.read("d/a.pdf").as_bytes(), PDF);
}

#[test]
fn a_list_of_paths_is_read_as_editors_save_it() {
    let desk = Desk::new();
    desk.write("é.pdf", PDF).write("b ", GIF);
    let wide: Vec<u8> =
        "\u{FEFF}é.pdf\r\nb \r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for list in [
        "é.pdf\nb ".as_bytes(),
        "\u{FEFF}\"é.pdf\"\r\n\r\nb \r\n".as_bytes(),
        "é.pdf\0b \0".as_bytes(),
        b"\xE9.pdf\nb \n",
        &wide,
    ] {
        assert_eq!(
            desk.write("list", list).scan(&["--files-from", "list"]).column("PUID"),
            ["fmt/18", "fmt/4"]
        );
    }
    desk.fails(1, &["scan", "missing"], &format!("missing: {}", no_such_file()));
    assert_eq!(
        Table::parse(&desk.expect(3, &["scan", "missing", "b "])).cells("missing", "STATUS"),
        "Not found"
    );
}

/// Windows takes each of these for `report`, or for a device, unless it is told not to.
#[test]
fn names_that_windows_would_rewrite_are_read_as_themselves() {
    let desk = Desk::new();
    let names = ["report.", "report ", "report. .", "NUL", "CON", "aux.gif", "sub./in", "sub /in"];
    desk.write("d/report", PDF).write("d/sub/in", PDF);
    for name in names {
        desk.write(format!("d/{name}"), GIF);
    }
    desk.ok(&["scan", "d", "--profile", "p.stocktake"]);
    desk.ok(&["resume", "p.stocktake", "--hash", "md5"]);
    let whole = Table::parse(&desk.ok(&["export", "p.stocktake"]));
    let gif_md5 =
        desk.write("a.gif", GIF).scan(&["a.gif", "--hash", "md5"]).cells("a.gif", "MD5_HASH");
    for name in names {
        let relative = format!("d/{name}");
        let path = desk.path_text(&relative);
        let verbatim = desk.verbatim(&relative);
        desk.write("list", format!("{relative}\r\n"));
        let as_roots =
            [&[&*relative][..], &[verbatim.to_str().unwrap()], &["--files-from", "list"]]
                .map(|root| desk.scan(&[root, &["--hash", "md5"]].concat()));
        for table in as_roots.iter().chain([&whole]) {
            let row = table.0.iter().find(|row| row["FILE_PATH"] == path).expect(name);
            assert_eq!([&row["PUID"], &row["MD5_HASH"]], ["fmt/4", &gif_md5], "{name}");
        }
        let explained = desk.ok(&["explain", &relative]);
        assert!(explained.starts_with(&path) && explained.contains("fmt/4 "), "{explained}");
    }
    assert_eq!(desk.scan(&["d/sub."]).cells("in", "PUID"), "fmt/4");
    desk.fails(1, &["scan", "a.gif."], "a.gif.: ");

    desk.ok(&["verify", "p.stocktake", "--exit-code"]);
    desk.write("d/report.", "changed");
    assert_eq!(
        Table::parse(&desk.expect(4, &["verify", "p.stocktake"])).column("NAME"),
        ["report."]
    );
}

#[test]
#[cfg_attr(target_os = "macos", ignore = "needs paths of over 1,024 bytes")]
fn very_deep_folders_are_scanned_streamed_exported_and_verified() {
    let desk = Desk::new();
    let mut folder = "d".to_owned();
    // Wine makes them far more quickly one at a time.
    for _ in 1..700 {
        desk.make_folder(&folder);
        folder.push_str("/d");
    }
    let file = format!("{folder}/a.pdf");
    desk.write(&file, PDF).write("list", "d");
    let streamed = desk.ok(&["scan", "--files-from", "list", "--format", "jsonl"]);
    let row: serde_json::Value = serde_json::from_str(&streamed).unwrap();
    assert_eq!(row["path"], desk.path_text(&file));

    desk.ok(&["scan", "d", "--profile", "p.stocktake"]);
    let table = Table::parse(&desk.ok(&["export", "p.stocktake"]));
    assert_eq!(table.cells("a.pdf", "PUID FILE_PATH"), format!("fmt/18|{}", desk.path_text(&file)));
    desk.ok(&["report", "p.stocktake", "-o", "r.html"]);
    desk.fails(0, &["verify", "p.stocktake", "--exit-code"], "1 file compared");
    assert!(desk.ok(&["explain", &file]).contains("fmt/18"));

    let output = format!("{folder}/out.csv");
    desk.ok(&["scan", &folder, "-o", &output]);
    assert_eq!(Table::parse(&desk.read(&output)).column("NAME"), ["d", "a.pdf"]);
}
