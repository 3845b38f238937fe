//! `curryc`

use crate::compile;
use crate::messages::{Warnings, fail, reported};
use crate::options::{Folders, Optimisation, Searching};
use crate::output::write_or_print;
use crate::process::Ending;
use crate::standalone::{Outlines, Standalone};
use curry_core::Level;
use curry_driver::{Entry, Outcome, Scope, Workspace};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The program
    file: PathBuf,
    /// The file to write [default: the name of the module]
    #[arg(short = 'o', value_name = "OUT")]
    output: Option<PathBuf>,
    /// Evaluate this instead of `main`
    #[arg(short = 'e', value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,
    /// Print a stage of the file's own functions, instead of writing an executable
    #[arg(long, value_enum, value_name = "STAGE")]
    emit: Option<Stage>,
    #[command(flatten)]
    optimisation: Optimisation,
    #[command(flatten)]
    folders: Folders,
    #[command(flatten, next_help_heading = "Fixed for the executable, unless CURRY_FLAGS overrides them")]
    searching: Searching,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The definitional trees
    Trees,
    /// The Core, as far as -O optimises it
    Core,
    /// The H/N rules of "Needed Computations Shortcutting Needed Steps"
    Hn,
    /// The machine code
    Asm,
}

pub fn build(arguments: Arguments) -> Ending {
    let Arguments { file, output, expression, emit, optimisation: Optimisation { level }, folders, searching } =
        arguments;
    let (mut workspace, scope) = compile::load(Some(&file), &folders)?;
    let Some(stage) = emit else {
        let entry = compile::entry(&mut workspace, scope, expression.as_deref())?;
        return save(&workspace, scope, &entry, level, searching, output.as_deref());
    };
    let text = listing(&mut workspace, scope, expression.as_deref(), stage, level)?;
    write_or_print(output.as_deref(), &text, &workspace)
}

/// Writes the executable for an entry, by default under the name of the module.
pub fn save(
    workspace: &Workspace,
    module: Scope,
    entry: &Entry,
    level: Level,
    searching: Searching,
    output: Option<&Path>,
) -> Ending {
    let name = compile::program_name(module);
    reported(Outcome { result: Some(()), diagnostics: workspace.lacking_externals(entry) }, workspace, Warnings::All)?;
    let (image, goal) = (compile::image(workspace, entry, level, searching.stats)?, compile::goal_of(entry));
    let (variables, outlines) = (compile::variables(workspace), Outlines::of(workspace));
    let standalone = Standalone { name: name.to_owned(), image, goal, variables, searching, outlines };
    standalone.write(output.unwrap_or(Path::new(name)), workspace)
}

/// With an expression, what that reaches of the module. Without, all of the module.
fn listing(
    workspace: &mut Workspace,
    scope: Scope,
    expression: Option<&str>,
    stage: Stage,
    level: Level,
) -> Ending<String> {
    let module = scope.unwrap_or_default();
    if stage == Stage::Trees {
        return Ok(workspace.trees(module).unwrap_or_default());
    }
    let entry = match expression {
        Some(_) => compile::entry(workspace, scope, expression)?,
        None => workspace.whole_module(module),
    };
    let program = compile::program(workspace, &entry, level)?;
    let prefix = format!("{module}.");
    let is_own = |name: curry_core::Symbol| {
        (expression.is_some() && name == entry.name)
            || name.starts_with(&prefix) && curry_core::split_name(&name).0 == module.as_str()
    };
    if stage == Stage::Asm {
        return curry_codegen::assembly(&program, curry_codegen::Options { level, counters: false }, is_own)
            .map_err(fail);
    }
    let mut functions: Vec<_> = program.functions.values().filter(|function| is_own(function.name)).collect();
    functions.sort_by_key(|function| (function.span.is_none(), function.span, function.name));
    let text = |function: &curry_core::Function| match stage {
        Stage::Hn => curry_codegen::rules(function, level),
        _ => format!("{}\n", function.to_string().trim_end()),
    };
    Ok(functions.into_iter().map(text).collect::<Vec<_>>().join("\n"))
}
