//! Names cannot act on a terminal, and reach a pipe as they are.

use crate::support::*;

const NAME: &str = "a\x1b]0;title\x07\u{9b}2J\u{202E}fdp.gif";

fn hostile_folder() -> Desk {
    let desk = Desk::new();
    desk.write(format!("d/{NAME}"), GIF);
    desk.ok(&["scan", "d", "--profile", "p.stocktake", "--hash", "sha256"]);
    desk
}

#[test]
fn a_pipe_gets_a_name_as_it_is() {
    let desk = hostile_folder();
    assert!(desk.ok(&["scan", "d"]).contains(NAME));
    assert!(desk.ok(&["export", "p.stocktake", "--format", "manifest"]).contains(NAME));
    assert!(desk.ok(&["export", "p.stocktake", "-o", "/dev/stdout"]).contains(NAME));
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs script, from util-linux"]
fn a_terminal_gets_a_name_with_its_controls_escaped() {
    let desk = hostile_folder();
    for command in [
        "scan d",
        "scan d --throttle 300 --format json",
        "scan d --files-from /dev/null --format jsonl",
        "export p.stocktake --format manifest",
        "export p.stocktake -o /dev/tty",
        "verify p.stocktake --all",
        "droid -Nr d",
        "explain d/*",
        "export d/*",
        "resume p.stocktake d/*",
    ] {
        let shown = desk.shell(&format!("script -qc \"$0 {command}\" /dev/null")).out;
        assert!(shown.contains("\\u{202e}fdp.gif"), "{command}: {shown:?}");
        assert!(!shown.contains(['\x07', '\u{9b}', '\u{202E}']), "{command}: {shown:?}");
    }
}
