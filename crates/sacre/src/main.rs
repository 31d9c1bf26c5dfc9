//! The `sacre` command.

mod cli;

/// Reading and compiling make many small allocations, which this serves faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    env_logger::Builder::from_env(env_logger::Env::new().filter_or("SACRE_LOG", "warn")).format_timestamp(None).init();
    cli::run()
}
