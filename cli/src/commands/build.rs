//! `curryc`

use crate::compile;
use crate::ending::Ending;
use crate::messages::{fail, print, unless_faulty};
use crate::options::{Folders, Optimisation, Searching, Warning};
use crate::output::write_or_print;
use crate::standalone::save;
use curry_core::Level;
use curry_driver::{Pass, Plan, Runs};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program
    #[arg(required_unless_present = "list_passes")]
    file: Option<PathBuf>,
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
    #[command(flatten)]
    warning: Warning,
    #[command(flatten, next_help_heading = "Fixed for the executable, unless CURRY_FLAGS overrides them")]
    searching: Searching,
    #[command(flatten, next_help_heading = "For work on the compiler")]
    passes: Passes,
}

#[derive(clap::Args)]
struct Passes {
    /// Print the passes of the optimiser
    #[arg(long, exclusive = true)]
    list_passes: bool,
    /// Stop optimising after the first run of a pass, or with PASS:N after run N
    #[arg(long, value_name = "PASS")]
    after: Option<Runs>,
    /// Leave out a pass, or with PASS:N its run N
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    disable_pass: Vec<Runs>,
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
    let Arguments {
        file,
        output,
        expression,
        emit,
        optimisation: Optimisation { level },
        folders,
        warning,
        searching,
        passes,
    } = arguments;
    if passes.list_passes {
        return print(String::from_iter(Pass::all().map(|pass| format!("{:14}{}\n", pass.name(), pass.summary()))));
    }
    let plan = Plan { disabled: passes.disable_pass, last: passes.after };
    if plan != Plan::default() && (level != Level::Full || emit == Some(Stage::Trees)) {
        return Err(fail(
            "--after and --disable-pass concern the optimiser, which runs at -O2, and not for --emit trees",
        ));
    }
    let (mut workspace, scope) = compile::load_with(file.as_deref(), &folders, warning.level())?;
    workspace.plan = plan;
    let Some(stage) = emit else {
        let entry = compile::entry(&mut workspace, scope, expression.as_deref())?;
        return save(&workspace, scope, &entry, level, searching, output.as_deref());
    };
    let goal = expression.map(|text| compile::entry(&mut workspace, scope, Some(&text))).transpose()?;
    let listing = curry_pipeline::listing(&workspace, scope.unwrap_or_default(), goal.as_ref(), stage.into(), level);
    write_or_print(output.as_deref(), &unless_faulty(listing, &workspace)?, &workspace)
}

impl From<Stage> for curry_pipeline::Stage {
    fn from(stage: Stage) -> Self {
        match stage {
            Stage::Trees => Self::Trees,
            Stage::Core => Self::Core,
            Stage::Hn => Self::Hn,
            Stage::Asm => Self::Asm,
        }
    }
}
