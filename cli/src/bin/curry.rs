fn main() {
    curry_cli::curry()
}
