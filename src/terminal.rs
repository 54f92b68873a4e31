//! Keeps names from acting on a terminal.
//!
//! A file's name may hold escape sequences, which can clear the screen or set the clipboard, or
//! bidirectional overrides, which make `gpj.exe` read as `exe.jpg`. On a terminal they are shown
//! as `\u{1b}`. Pipes and files get the bytes as they are.

use std::io::{self, Write};

/// Whether a terminal would obey the character instead of showing it. Line feeds and tabs are the
/// output's own layout.
pub(crate) fn is_command(letter: char) -> bool {
    let changes_direction = matches!(letter, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    changes_direction || (letter.is_control() && !matches!(letter, '\n' | '\t'))
}

pub(crate) fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_command(letter) {
            escaped.extend(letter.escape_default());
        } else {
            escaped.push(letter);
        }
    }
    escaped
}

/// Escapes what is written, if the destination is a terminal.
pub(crate) struct SafeWriter<W> {
    out: W,
    is_terminal: bool,
    /// The first bytes of a character whose other bytes the next write will bring.
    unfinished: Vec<u8>,
}

impl<W: Write> SafeWriter<W> {
    pub fn new(out: W, is_terminal: bool) -> Self {
        Self { out, is_terminal, unfinished: Vec::new() }
    }
}

impl<W: Write> Write for SafeWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.out.write(bytes);
        }
        let mut waiting = std::mem::take(&mut self.unfinished);
        waiting.extend_from_slice(bytes);
        let mut shown = String::new();
        let mut chunks = waiting.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            shown += &escaped(chunk.valid());
            if chunks.peek().is_none() && is_start_of_character(chunk.invalid()) {
                self.unfinished = chunk.invalid().to_vec();
            } else {
                // To some terminals, a byte from 0x80 to 0x9F is a control by itself.
                shown += &chunk.invalid().escape_ascii().to_string();
            }
        }
        self.out.write_all(shown.as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn is_start_of_character(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_err_and(|error| error.error_len().is_none())
}

#[test]
fn only_a_terminal_gets_escapes_however_the_writes_are_split() {
    let bytes = ["é\t\x1b[2J\r\u{9b}\u{202E}議".as_bytes(), b"\x9b\xE8!\n"].concat();
    let on_terminal = "é\t\\u{1b}[2J\\r\\u{9b}\\u{202e}議\\x9b\\xe8!\n".as_bytes();
    for length in 1..=bytes.len() {
        for (is_terminal, expected) in [(true, on_terminal), (false, &bytes)] {
            let mut writer = SafeWriter::new(Vec::new(), is_terminal);
            for piece in bytes.chunks(length) {
                writer.write_all(piece).unwrap();
            }
            assert_eq!(writer.out, expected, "in pieces of {length}");
        }
    }
}
