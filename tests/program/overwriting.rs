//! Stocktake replaces only what it can tell that it made, or what was named as the output.

use crate::support::*;

#[test]
fn an_output_may_not_replace_an_input() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF).write("in", "d/a.pdf");
    desk.ok(&["scan", "d", "--profile", "p.stocktake"]);
    let commands = [
        (2, "scan --files-from in -o"),
        (2, "scan d --template in -o"),
        (2, "scan d --signature in -o"),
        (2, "scan d --container in -o"),
        (2, "scan d --extend in -o"),
        (2, "export p.stocktake --policy in -o"),
        (2, "export p.stocktake --template in -o"),
        (2, "report p.stocktake --policy in -o"),
        (2, "verify in -o"),
        (1, "droid d -Pf in -o"),
        (1, "droid -Nr d -Ns in -o"),
        (1, "droid -p p.stocktake -et in -e"),
    ];
    for (status, command) in commands {
        let mut args: Vec<_> = command.split(' ').collect();
        args.push("d/../in");
        desk.fails(status, &args, "that is also an input");
        assert_eq!(desk.read("in"), "d/a.pdf");
    }
}

#[test]
fn the_output_of_verify_may_not_replace_a_listed_file() {
    let desk = Desk::new();
    for folder in ["d", "copy"] {
        desk.write(format!("{folder}/a.txt"), "one").write(format!("{folder}/sub/r.csv"), "two");
    }
    desk.ok(&["scan", "d", "--hash", "sha256", "--profile", "p", "-o", "d.csv"]);
    let refusal = "one of the files to check";
    for earlier in ["p", "d.csv"] {
        for name in ["a.txt", "sub/r.csv", "sub/../a.txt"] {
            desk.fails(2, &["verify", earlier, "-o", &format!("d/{name}")], refusal);
            desk.fails(2, &["verify", earlier, "copy", "-o", &format!("copy/{name}")], refusal);
        }
        // The second time, each output is an earlier result.
        desk.ok(&["verify", earlier, "--exit-code", "-o", "d/r.csv"]);
        desk.ok(&["verify", earlier, "copy", "--exit-code", "-o", "copy/r.csv"]);
    }
}

#[test]
fn manual_pages_replace_only_earlier_pages() {
    let desk = Desk::new();
    desk.write("theirs/stocktake.1", "last year's count");
    desk.fails(1, &["manual", "-o", "theirs"], "not a page that Stocktake wrote");
    assert_eq!(desk.names_in("theirs"), ["stocktake.1"]);
    assert_eq!(desk.read("theirs/stocktake.1"), "last year's count");

    desk.ok(&["manual", "-o", "man"]);
    let page = desk.read("man/stocktake.1");
    desk.write("man/stocktake.1", page.replace(env!("CARGO_PKG_VERSION"), "0.1.0"));
    desk.ok(&["manual", "-o", "man"]);
    assert_eq!(desk.read("man/stocktake.1"), page);
}

#[test]
fn skeletons_can_be_made_again_but_replace_no_other_file() {
    let desk = Desk::new();
    let command = ["signatures", "skeletons", "-o", "made"];
    desk.ok(&command);
    desk.ok(&command);
    let theirs = format!("made/{}", desk.names_in("made")[0]);
    desk.write(&theirs, "edited");
    desk.fails(1, &command, "1 skeleton would have replaced other files");
    assert_eq!(desk.read(&theirs), "edited");
}

#[test]
fn installing_replaces_no_file_even_under_its_second_name() {
    let desk = Desk::new();
    desk.write("new.xml", signature_file(200, &[("t/200", "pdf", "'%PDF'", &[])]));
    desk.write("home/signatures/new.xml", "notes");
    desk.ok(&["signatures", "install", "new.xml"]);
    let second = format!("home/signatures/{}", desk.names_in("home/signatures")[1]);
    desk.write(&second, "edited");
    desk.ok(&["signatures", "install", "new.xml"]);
    assert_eq!(desk.names_in("home/signatures").len(), 3);
    assert_eq!(desk.read("home/signatures/new.xml"), "notes");
    assert_eq!(desk.read(&second), "edited");
}

#[test]
#[cfg(target_os = "linux")]
fn droid_writes_to_the_exact_name_that_is_attached_to_a_flag() {
    let desk = Desk::new();
    desk.write("a.pdf", PDF).write("caf\u{FFFD}", "theirs");
    let ran = desk
        .shell(r#"name=$(printf 'caf\351'); "$0" droid a.pdf --output-file="$name"; cat "$name""#);
    assert!(ran.out.contains("fmt/18"), "{}", ran.err);
    assert_eq!(desk.read("caf\u{FFFD}"), "theirs");
}

#[test]
fn an_output_may_not_have_the_name_of_a_profile_s_side_file() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF);
    desk.ok(&["scan", "d", "--profile", "p.stocktake"]);
    desk.ok(&["scan", "d", "--profile", "other.stocktake"]);
    let names_before = desk.names_in(".");
    let commands = [
        (2, "scan d --profile new.stocktake -o new.stocktake"),
        (2, "scan d --profile new -o d/../new"),
        (2, "scan d --profile p.stocktake -o p.stocktake"),
        (2, "export other.stocktake p.stocktake -o ./p.stocktake"),
        (2, "report p.stocktake -o p.stocktake"),
        (2, "verify p.stocktake -o p.stocktake"),
        (2, "diff p.stocktake other.stocktake -o p.stocktake"),
        (2, "diff other.stocktake p.stocktake -o p.stocktake"),
        (1, "droid -a d -p new.droid -o new.droid"),
        (1, "droid -p p.stocktake -e p.stocktake"),
        (1, "droid -p p.stocktake -E p.stocktake"),
        (1, "droid -p p.stocktake -n count -r p.stocktake"),
    ];
    for (status, command) in commands {
        for suffix in ["-lock", "-mark", "-wal", "-shm", "-journal"] {
            let command = format!("{command}{suffix}");
            let args: Vec<_> = command.split(' ').collect();
            desk.fails(status, &args, "needs that name for a working file");
            assert_eq!(desk.names_in("."), names_before, "{command}");
        }
    }
    desk.ok(&["export", "p.stocktake", "-o", "d/p.stocktake-lock"]);
}

#[test]
#[cfg(unix)]
fn an_output_may_not_be_a_link_to_a_side_file_that_is_yet_to_be_made() {
    let desk = Desk::new();
    desk.write("d/a.pdf", PDF);
    std::os::unix::fs::symlink("p.stocktake-lock", desk.path("out.csv")).unwrap();
    let command = ["scan", "d", "--profile", "p.stocktake", "-o", "out.csv"];
    desk.fails(2, &command, "needs that name for a working file");
}

const IN_SCANNED_FOLDER: &str = "in a scanned folder";

#[test]
fn no_output_replaces_a_file_in_a_scanned_folder_but_each_can_be_made_again() {
    let desk = Desk::new();
    desk.write("acc/a.pdf", PDF).write("later/b.pdf", PDF);
    desk.ok(&["scan", "acc", "--profile", "p.stocktake"]);
    desk.ok(&["scan", "later", "--profile", "p.stocktake"]);
    // It is not among the rows, and is byte for byte what Stocktake writes.
    let theirs = desk.ok(&["export", "p.stocktake"]);
    desk.write("acc/theirs.csv", &theirs).write("list", "acc");
    let commands = [
        (2, "scan acc -o"),
        (2, "scan --files-from list -o"),
        (2, "export p.stocktake -o"),
        (2, "report p.stocktake -o"),
        (2, "diff p.stocktake -o"),
        (2, "verify p.stocktake --exit-code=no -o"),
        (2, "scan later --profile p.stocktake -o"),
        (1, "droid acc -o"),
        (1, "droid -Nr acc -o"),
        (1, "droid -p p.stocktake -e"),
        (1, "droid -p p.stocktake -n count -r"),
    ];
    for (status, command) in commands {
        let args: Vec<_> = command.split(' ').collect();
        for output in ["acc/theirs.csv", "later/../acc/theirs.csv"] {
            desk.fails(status, &[&args[..], &[output]].concat(), IN_SCANNED_FOLDER);
        }
        assert_eq!(desk.read("acc/theirs.csv"), theirs);
        for _ in 0..2 {
            desk.ok(&[&args[..], &["acc/ours.csv"]].concat());
        }
    }
    desk.write("acc/ours.csv", "edited since");
    desk.fails(2, &["scan", "acc", "-o", "acc/ours.csv"], IN_SCANNED_FOLDER);
    desk.write("acc/empty", "");
    desk.fails(2, &["scan", "acc", "--profile", "acc/empty"], IN_SCANNED_FOLDER);
    desk.write("elsewhere.csv", "old").ok(&["export", "p.stocktake", "-o", "elsewhere.csv"]);
}

#[test]
#[cfg(unix)]
fn no_link_lets_an_output_replace_a_scanned_file() {
    let desk = Desk::new();
    desk.write("acc/a.pdf", PDF).write("outside/b.pdf", PDF);
    for (link, target) in [("alias", "acc"), ("out.csv", "acc/a.pdf"), ("acc/in", "../outside")] {
        std::os::unix::fs::symlink(target, desk.path(link)).unwrap();
    }
    desk.ok(&["scan", "alias", "--follow-links", "--profile", "p.stocktake"]);
    for output in ["acc/a.pdf", "alias/a.pdf", "out.csv", "acc/in/b.pdf", "outside/b.pdf"] {
        desk.fails(2, &["export", "p.stocktake", "-o", output], IN_SCANNED_FOLDER);
        desk.fails(2, &["scan", "acc", "--follow-links", "-o", output], IN_SCANNED_FOLDER);
    }
}

#[test]
fn no_output_replaces_a_file_that_has_moved_or_one_in_a_bag() {
    let desk = Desk::new();
    desk.write("acc/report.pdf", PDF).ok(&["scan", "acc", "--profile", "p.stocktake"]);
    desk.ok(&["package", "p.stocktake", "-o", "bag"]);
    desk.rename("acc", "store");
    desk.fails(2, &["report", "p.stocktake", "-o", "store/report.pdf"], IN_SCANNED_FOLDER);
    desk.fails(2, &["export", "p.stocktake", "-o", "bag/metadata/droid.csv"], "is in a bag");
}

#[test]
fn the_library_s_export_replaces_no_scanned_file() {
    let desk = Desk::new();
    desk.write("acc/a.pdf", PDF).ok(&["scan", "acc", "--profile", "p.stocktake"]);
    let profile = stocktake::Profile::open(desk.path("p.stocktake")).unwrap();
    let refusal = profile.export(desk.path("acc/a.pdf"), stocktake::ExportFormat::Csv, &[]);
    assert!(refusal.unwrap_err().to_string().contains(IN_SCANNED_FOLDER));
}
