//! `curry` or `curryc`, by the name that it is started with.

fn main() {
    let name = std::path::PathBuf::from(std::env::args_os().next().unwrap_or_default());
    if name.ends_with("curryc") { curry_cli::curryc() } else { curry_cli::curry() }
}
