//! `curry completions` and `curry manual`, which are made from the descriptions of the flags.

use crate::ending::Ending;
use crate::messages::{cause, fail, print};
use clap_mangen::Man;

#[derive(clap::ValueEnum, Clone, Copy, Default)]
pub enum Program {
    #[default]
    Curry,
    Curryc,
}

/// Gives the subcommands and flags of a program.
type Description = fn(Program) -> clap::Command;

/// Print a script that lets a shell complete the commands and flags
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(curry completions bash)
  curry completions zsh curryc > ~/.zfunc/_curryc")]
pub struct Completions {
    shell: clap_complete::Shell,
    #[arg(value_enum, default_value_t)]
    program: Program,
}

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry manual | man -l -
  curry manual curryc > curryc.1")]
pub struct Manual {
    #[arg(value_enum, default_value_t)]
    program: Program,
}

pub fn completions(Completions { shell, program }: Completions, description: Description) -> Ending {
    let (mut command, mut script) = (description(program), Vec::new());
    let name = command.get_name().to_owned();
    clap_complete::generate(shell, &mut command, name, &mut script);
    print(script)
}

pub fn manual(Manual { program }: Manual, description: Description) -> Ending {
    print(page(description(program)).map_err(|error| fail(cause(&error)))?)
}

/// One page, with a section for each subcommand.
fn page(command: clap::Command) -> std::io::Result<String> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let main = Man::new(command.clone());
    let mut page = String::from_utf8_lossy(&section(|out| main.render_title(out))?).into_owned();
    page += &body(&section(|out| main.render_name_section(out))?);
    for command in std::iter::once(&command).chain(command.get_subcommands()) {
        let man = Man::new(command.clone());
        let mut text = body(&section(|out| man.render_synopsis_section(out))?);
        text += &body(&section(|out| man.render_description_section(out))?);
        text += &body(&section(|out| man.render_options_section(out))?);
        if let Some(examples) = command.get_after_help() {
            let examples = examples.to_string().replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
            text += &format!(".SH EXAMPLES\n.nf\n{}\n.fi\n", examples.trim_start_matches("Examples:\n"));
        }
        page += &match command.get_bin_name().filter(|name| name.contains(' ')) {
            Some(name) => format!(".SH \"{}\"\n{}", name.to_uppercase(), text.replace(".SH ", ".SS ")),
            None => text,
        };
    }
    Ok(page + ENVIRONMENT)
}

fn section(render: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> std::io::Result<Vec<u8>> {
    let mut text = Vec::new();
    render(&mut text).map(|()| text)
}

/// A section without the definitions that each repeats before its heading.
fn body(section: &[u8]) -> String {
    let text = String::from_utf8_lossy(section);
    text.find(".SH").map_or(String::new(), |heading| text[heading..].to_owned())
}

const ENVIRONMENT: &str = "\
.SH ENVIRONMENT
.TP
.B CURRYPATH
Folders to search for modules, separated by colons.
.TP
.B CURRY_FLAGS
Overrides \\-\\-search, \\-j, \\-n and \\-\\-max\\-memory in an executable that curryc has written.
.TP
.B NO_COLOR
Turns colour off.
.SH \"SEE ALSO\"
.BR curry (1),
.BR curryc (1)
";
