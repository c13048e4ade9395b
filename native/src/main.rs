//! `native-run`: Antifit on the command line.

/// A quick model's search spends a tenth of its time in the system's allocator. This one needs a C
/// compiler, which only on Linux is sure to come with the linker.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    antifit_native::main()
}
