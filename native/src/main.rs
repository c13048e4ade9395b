//! `native-run`: Antifit on the command line.

fn main() -> std::process::ExitCode {
    antifit_native::main()
}
