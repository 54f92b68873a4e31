//! The `stocktake` program.

/// Rows are made on one thread and freed on another, which the system allocators handle slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    stocktake::__main()
}
