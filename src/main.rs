//! The `synth` command. It uses the library through its public API only.

mod cli;

fn main() -> std::process::ExitCode {
    cli::run()
}
