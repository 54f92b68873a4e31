//! A scratch folder with its own settings, and ways to build inputs and read outputs.

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Cursor, Read, Write};
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, UNIX_EPOCH};

pub const PDF: &[u8] = b"%PDF-1.4 minutes minutes minutes minutes %%EOF";
pub const GIF: &[u8] = b"GIF89a....;";
pub const WORD_TYPES: &[u8] = br#"<Types><Override ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>"#;

/// The variable that names the folder for temporary files.
pub const TEMPORARY_FOLDER: &str = if cfg!(windows) { "TMP" } else { "TMPDIR" };

/// The zone that commands run in. It has summer time.
pub const TIME_ZONE: &str = "GMT0BST,M3.5.0/1,M10.5.0";

pub type Row = HashMap<String, String>;

/// Commands run in this folder, so tests name files by relative paths.
pub struct Desk(tempfile::TempDir);

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(dunce::canonicalize(std::env::temp_dir()).unwrap()).unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name).components().collect()
    }

    /// The path as the program prints it.
    pub fn path_text(&self, name: &str) -> String {
        self.path(name).to_str().unwrap().to_owned()
    }

    /// The path as it stands in a URI: `/tmp/d`, or `/C:/Temp/d`.
    pub fn uri_path(&self, name: &str) -> String {
        let path = self.path_text(name).replace(MAIN_SEPARATOR_STR, "/");
        format!("/{}", path.trim_start_matches('/'))
    }

    /// On Windows this starts with `\\?\`, so that it can name `report.` and `NUL`.
    pub fn verbatim(&self, name: impl AsRef<Path>) -> PathBuf {
        fs::canonicalize(self.0.path()).unwrap().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> &Self {
        let path = self.verbatim(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.verbatim(name)).unwrap()
    }

    pub fn make_folder(&self, name: &str) -> &Self {
        fs::create_dir_all(self.verbatim(name)).unwrap();
        self
    }

    pub fn rename(&self, from: &str, to: &str) -> &Self {
        fs::rename(self.verbatim(from), self.verbatim(to)).unwrap();
        self
    }

    /// Removes a file, or an empty folder.
    pub fn remove(&self, name: &str) -> &Self {
        let path = self.verbatim(name);
        if path.is_dir() {
            fs::remove_dir(path).unwrap();
        } else {
            fs::remove_file(path).unwrap();
        }
        self
    }

    /// Dates a file, or a folder and all that is in it. `time` is such as `2011-03-25T12:00:00Z`.
    pub fn set_modified(&self, name: &str, time: &str) -> &Self {
        let path = self.verbatim(name);
        if path.is_dir() {
            for child in self.names_in(name) {
                self.set_modified(&format!("{name}/{child}"), time);
            }
        }
        let seconds = time.parse::<jiff::Timestamp>().unwrap().as_second();
        let time = UNIX_EPOCH + Duration::from_secs(seconds.try_into().unwrap());
        open_to_set_date(&path).set_modified(time).unwrap();
        self
    }

    /// Leaves out the settings folder, which any scan may make for its cache.
    pub fn names_in(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.verbatim(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        if matches!(folder, "" | ".") {
            names.retain(|name| name != "home");
        }
        names.sort();
        names
    }

    /// Any program, in the desk's folder and with its settings.
    pub fn tool(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.path(""))
            .env("STOCKTAKE_HOME", self.path("home"))
            .env("TZ", TIME_ZONE);
        for (name, _) in std::env::vars()
            .filter(|(name, _)| name.starts_with("AWS_") || name.to_lowercase().ends_with("_proxy"))
        {
            command.env_remove(name);
        }
        command
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = self.tool(env!("CARGO_BIN_EXE_stocktake"));
        command.args(args);
        command
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        /// What Wine gives when its own loader fails, before any of the program has run.
        const ERROR_INTERNAL_ERROR: i32 = 1359;

        let mut command = self.command(args);
        match command.output() {
            Err(error) if error.raw_os_error() == Some(ERROR_INTERNAL_ERROR) => {
                command.output().unwrap().into()
            }
            output => output.unwrap().into(),
        }
    }

    /// A shell script in which `$0` is the program.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Ran {
        self.tool("sh")
            .args(["-c", script, env!("CARGO_BIN_EXE_stocktake")])
            .output()
            .unwrap()
            .into()
    }

    /// The output of a command that must end with `status`.
    #[track_caller]
    pub fn expect(&self, status: i32, args: &[&str]) -> String {
        let ran = self.run(args);
        assert_eq!(ran.status, status, "{args:?}: {}", ran.err);
        ran.out
    }

    #[track_caller]
    pub fn ok(&self, args: &[&str]) -> String {
        self.expect(0, args)
    }

    #[track_caller]
    pub fn fails(&self, status: i32, args: &[&str], message: &str) {
        let ran = self.run(args);
        assert!(
            ran.status == status && ran.err.contains(message),
            "{args:?} gave {}: {}",
            ran.status,
            ran.err
        );
    }

    /// The rows of a scan, with findings and errors.
    #[track_caller]
    pub fn scan(&self, args: &[&str]) -> Table {
        let ran = self
            .run(&[&["scan", "--verbatim", "--extra", "FINDINGS,ERROR,EVIDENCE"], args].concat());
        assert!(matches!(ran.status, 0 | 3), "{}", ran.err);
        Table::parse(&ran.out)
    }
}

#[cfg(unix)]
fn open_to_set_date(path: &Path) -> fs::File {
    fs::File::open(path).unwrap()
}

#[cfg(windows)]
fn open_to_set_date(path: &Path) -> fs::File {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_WRITE_ATTRIBUTES: u32 = 0x100;
    /// Without this, a folder cannot be opened.
    const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;
    fs::File::options()
        .access_mode(FILE_WRITE_ATTRIBUTES)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
        .open(path)
        .unwrap()
}

/// `path` with this system's separator in place of each slash.
pub fn native(path: &str) -> String {
    path.replace('/', MAIN_SEPARATOR_STR)
}

/// This system's words for a file that is not in its folder.
pub fn no_such_file() -> String {
    // The number is the same on Unix and on Windows.
    let error = std::io::Error::from_raw_os_error(2).to_string();
    error.split(" (os error").next().unwrap().to_owned()
}

pub struct Table(pub Vec<Row>);

impl Table {
    /// Fails if the CSV is not rectangular.
    pub fn parse(text: &str) -> Self {
        Self(csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect())
    }

    #[track_caller]
    pub fn row(&self, name: &str) -> &Row {
        self.0
            .iter()
            .find(|row| row["NAME"] == name)
            .unwrap_or_else(|| panic!("no {name} among {:?}", self.column("NAME")))
    }

    /// Some cells of a row, joined by `|`.
    #[track_caller]
    pub fn cells(&self, name: &str, columns: &str) -> String {
        let row = self.row(name);
        columns.split(' ').map(|column| row[column].as_str()).collect::<Vec<_>>().join("|")
    }

    #[track_caller]
    pub fn assert_has(&self, name: &str, column: &str, part: &str) {
        let cell = self.cells(name, column);
        assert!(cell.contains(part), "{name} has {column} {cell:?}, without {part:?}");
    }

    pub fn column(&self, column: &str) -> Vec<&str> {
        self.0.iter().map(|row| row[column].as_str()).collect()
    }
}

/// The folder of reference data: `corpus/`, `expected/`, `pronom/` and `droid-exports/`.
pub fn reference(path: &str) -> String {
    let folder = std::env::var("STOCKTAKE_REFERENCE")
        .expect("STOCKTAKE_REFERENCE names the folder of reference data");
    dunce::canonicalize(folder).unwrap().join(native(path)).to_str().unwrap().to_owned()
}

pub fn sample(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)).unwrap()
}

pub fn zip_with(method: zip::CompressionMethod, members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default().compression_method(method))
            .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    zip_with(zip::CompressionMethod::Deflated, members)
}

pub fn docx() -> Vec<u8> {
    zip(&[("[Content_Types].xml", WORD_TYPES), ("word/document.xml", b"<document/>")])
}

pub fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        header.set_mode(0o644);
        header.set_mtime(1_300_000_000);
        tar.append_data(&mut header, name, *bytes).unwrap();
    }
    tar.into_inner().unwrap()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

pub fn gunzip(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::GzDecoder::new(bytes).read_to_end(&mut plain).unwrap();
    plain
}

/// An email with one attachment, which is not encoded.
pub fn message_with(subject: &str, name: &str, bytes: &[u8]) -> Vec<u8> {
    let head = format!(
        "From: a@example.org\nTo: b@example.org\nDate: Thu, 1 Jan 2015 00:00:00 +0000\n\
         Subject: {subject}\nMIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=b\n\n\
         --b\nContent-Disposition: attachment; filename={name}\n\n"
    );
    [head.as_bytes(), bytes, b"\n--b--\n"].concat()
}

pub fn mailbox(messages: &[Vec<u8>]) -> Vec<u8> {
    let postmark = b"From a@example.org Thu Jan  1 00:00:00 2015\n";
    messages.iter().flat_map(|message| [postmark, &message[..], b"\n"].concat()).collect()
}

/// A Word 97 document.
pub fn ole2() -> Vec<u8> {
    let mut file =
        cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    file.create_stream("WordDocument").unwrap().write_all(&[0; 5000]).unwrap();
    file.create_stream("\u{1}CompObj")
        .unwrap()
        .write_all(&[&[0; 60][..], b"\x10\0\0\0Word.Document.8\0"].concat())
        .unwrap();
    file.into_inner().into_inner()
}

pub fn warc(responses: &[(&str, &[u8])]) -> Vec<u8> {
    let record = |&(url, response): &(&str, &[u8])| {
        let head = format!(
            "WARC/1.0\r\nWARC-Type: response\r\nWARC-Target-URI: {url}\r\nWARC-Date: 2014-12-08T15:34:02Z\r\nContent-Length: {}\r\n\r\n",
            response.len()
        );
        [head.as_bytes(), response, b"\r\n\r\n"].concat()
    };
    responses.iter().flat_map(record).collect()
}

pub fn arc(url: &str, response: &[u8]) -> Vec<u8> {
    let head = format!(
        "filedesc://a.arc 0.0.0.0 20141126102608 text/plain 6\n1 0 x\n\n{url} 0.0.0.0 20141126102608 text/html {}\n",
        response.len()
    );
    [head.as_bytes(), response, b"\n"].concat()
}

/// `bytes`, with every occurrence of `old` overwritten by `new`.
pub fn patched(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let places: Vec<_> = memchr::memmem::find_iter(&bytes, old).collect();
    assert!(!places.is_empty());
    places.into_iter().for_each(|at| bytes[at..at + new.len()].copy_from_slice(new));
    bytes
}

/// A binary signature file. Each format has a PUID, an extension, a pattern at the start, and the places of the
/// formats that it outranks.
pub fn signature_file(version: u32, formats: &[(&str, &str, &str, &[usize])]) -> String {
    let (mut signatures, mut entries) = (String::new(), String::new());
    for (id, (puid, extension, pattern, outranks)) in formats.iter().enumerate() {
        signatures += &format!(
            "<InternalSignature ID=\"{id}\"><ByteSequence Reference=\"BOFoffset\" Sequence=\"{pattern}\"/></InternalSignature>\n"
        );
        let priorities: String = outranks
            .iter()
            .map(|lower| {
                format!("<HasPriorityOverFileFormatID>{lower}</HasPriorityOverFileFormatID>")
            })
            .collect();
        entries += &format!(
            "<FileFormat ID=\"{id}\" PUID=\"{puid}\" Name=\"Format é{id}\"><InternalSignatureID>{id}</InternalSignatureID><Extension>{extension}</Extension>{priorities}</FileFormat>\n"
        );
    }
    format!(
        "<FFSignatureFile Version=\"{version}\" DateCreated=\"2026-01-19T10:53:18\">\n<InternalSignatureCollection>\n{signatures}</InternalSignatureCollection>\n<FileFormatCollection>\n{entries}</FileFormatCollection>\n</FFSignatureFile>"
    )
}

/// An HTTP reply. `status` may be followed by headers.
pub fn reply(status: &str, body: &str) -> String {
    format!(
        "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{body}",
        body.len()
    )
}

/// Starts a server on loopback for a few hundred requests, and returns its address. An empty answer is silence.
pub fn serve(mut answer: impl FnMut(&str) -> Vec<u8> + Send + 'static) -> String {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for stream in listener.incoming().take(500) {
            let (mut stream, mut request) = (BufReader::new(stream.unwrap()), String::new());
            while stream.read_line(&mut request).unwrap() > 2 {}
            let length = request
                .split("content-length: ")
                .nth(1)
                .map_or(0, |rest| rest.lines().next().unwrap().parse().unwrap());
            stream.read_exact(&mut vec![0; length]).unwrap();
            match answer(&request) {
                silence if silence.is_empty() => _ = stream.read(&mut [0]),
                answer => _ = stream.get_mut().write_all(&answer),
            }
        }
    });
    url
}

/// Waits for something that is sure to happen. The limit only keeps a broken test from hanging.
#[track_caller]
pub fn wait_until(mut happened: impl FnMut() -> bool) {
    let limit = std::time::Instant::now() + Duration::from_secs(180);
    while !happened() {
        assert!(std::time::Instant::now() < limit, "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A process that ends with the test, however that ends.
pub struct Running(pub std::process::Child);

impl Running {
    pub fn start(command: &mut Command) -> Self {
        Self(command.stdout(std::process::Stdio::null()).spawn().unwrap())
    }

    pub fn succeeds(&mut self) -> bool {
        wait_until(|| self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap().success()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
