//! The stages of the compiler as text, for `curryc --emit`.

use crate::runnable::Fault;
use curry_core::{Function, Level, Symbol};
use curry_driver::{Entry, Workspace};
use curry_source::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Trees,
    Core,
    Hn,
    Asm,
}

/// With a goal, that and what it reaches of the module. Without, all of the module.
pub fn listing(
    workspace: &Workspace,
    module: Symbol,
    goal: Option<&Entry>,
    stage: Stage,
    level: Level,
) -> Result<String, Fault> {
    if stage == Stage::Trees {
        return Ok(workspace.trees(module).unwrap_or_default());
    }
    let program = match goal {
        Some(entry) => workspace.link(entry, level)?,
        None => workspace.link(&workspace.whole_module(module), level)?,
    };
    let prefix = format!("{module}.");
    let is_own = |name: Symbol| {
        goal.is_some_and(|entry| name == entry.name)
            || name.starts_with(&prefix) && curry_core::split_name(&name).0 == module.as_str()
    };
    if stage == Stage::Asm {
        let options = curry_codegen::Options { level, counters: false };
        return Ok(curry_codegen::assembly(&program, options, is_own).map_err(Diagnostic::unplaced)?);
    }
    let mut functions: Vec<_> = program.functions.values().filter(|function| is_own(function.name)).collect();
    functions.sort_by_key(|function| (function.span.is_none(), function.span, function.name));
    let text = |function: &Function| match stage {
        Stage::Hn => curry_codegen::rules(function, level),
        _ => format!("{}\n", function.to_string().trim_end()),
    };
    Ok(functions.into_iter().map(text).collect::<Vec<_>>().join("\n"))
}
