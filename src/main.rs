//! The `simscript` command.

fn main() -> std::process::ExitCode {
    simscript::cli::main()
}
