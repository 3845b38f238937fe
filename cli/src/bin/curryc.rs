fn main() {
    curry_cli::curryc()
}
