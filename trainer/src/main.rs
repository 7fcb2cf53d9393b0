fn main() -> std::process::ExitCode {
    gfnet::cli::main()
}
