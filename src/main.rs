//! The `stocktake` program.

fn main() -> std::process::ExitCode {
    stocktake::__main()
}
