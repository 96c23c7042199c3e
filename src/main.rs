//! The `drillforce` command.

fn main() -> std::process::ExitCode {
    drillforce::command_line()
}
