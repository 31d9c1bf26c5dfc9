//! The `sacre` command.

mod cli;

fn main() -> std::process::ExitCode {
    env_logger::Builder::from_env(env_logger::Env::new().filter_or("SACRE_LOG", "warn")).format_timestamp(None).init();
    cli::run()
}
