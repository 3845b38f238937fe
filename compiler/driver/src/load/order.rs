//! Orders the units by their imports, rejects cycles, and gives each unit a name of its own.

use super::{Target, Unit};
use crate::Workspace;
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{Import, Name};
use rustc_hash::FxHashSet;

/// Every unit, after those that it imports. A unit that starts a cycle is rejected, and the cycle cut.
pub fn imports_first(units: &mut [Unit]) -> Vec<usize> {
    let mut order = Vec::with_capacity(units.len());
    let (mut seen, mut done) = (vec![false; units.len()], vec![false; units.len()]);
    for start in 0..units.len() {
        if std::mem::replace(&mut seen[start], true) {
            continue;
        }
        // The units that are being visited, each with the number of imports that it has begun.
        let mut path = vec![(start, 0)];
        while let Some((unit, begun)) = path.last_mut() {
            let (unit, import) = (*unit, *begun);
            *begun += 1;
            match units[unit].imports.get(import).copied() {
                Some(Target::Unit(next)) if !std::mem::replace(&mut seen[next], true) => path.push((next, 0)),
                Some(Target::Unit(next)) if !done[next] => {
                    let first = path.iter().position(|(on_path, _)| *on_path == next).unwrap_or(0);
                    let error = cycle(units, &path[first..]);
                    units[next].diagnostics.push(error);
                    units[unit].imports[import] = Target::Missing;
                }
                Some(_) => {}
                None => {
                    done[unit] = true;
                    order.push(unit);
                    path.pop();
                }
            }
        }
    }
    order
}

fn cycle(units: &[Unit], path: &[(usize, usize)]) -> Diagnostic {
    let import = |&(unit, begun): &(usize, usize)| Some(units[unit].tree.as_ref()?.imports.get(begun - 1)?.module);
    let steps: Vec<(Symbol, Name)> = path.iter().filter_map(|step| Some((units[step.0].name, import(step)?))).collect();
    let first = units[path[0].0].name;
    let mut error = if path.len() == 1 {
        Diagnostic::unplaced(format!("the module `{first}` imports itself")).help("remove the import")
    } else {
        let rest: Vec<String> = steps.iter().map(|(_, imported)| format!("`{imported}`")).collect();
        Diagnostic::unplaced(format!("the imports form a cycle: `{first}` imports {}", rest.join(", which imports ")))
            .help("move what these modules share into one that imports none of them")
    };
    error.span = steps.first().map(|(_, imported)| imported.span);
    steps.iter().fold(error, |error, (unit, imported)| error.label(imported.span, format!("`{unit}` imports it here")))
}

/// A unit whose name another module of the program has gets primes. Imports are then redirected to the true names.
pub fn give_names(workspace: &Workspace, units: &mut [Unit], roots: &[Target]) {
    let mut taken: FxHashSet<Symbol> = workspace.modules.keys().copied().collect();
    if units.iter().any(|unit| workspace.library.has(&unit.name)) {
        let targets = units.iter().flat_map(|unit| &unit.imports).chain(roots);
        let ready = targets.filter_map(|target| if let Target::Ready(name) = target { Some(*name) } else { None });
        let start = ready.chain(taken.drain()).chain([Symbol::from(super::PRELUDE)]);
        taken = workspace.with_imports(start.collect());
    }
    for unit in units.iter_mut() {
        if let Some(tree) = unit.tree.as_mut().filter(|_| taken.contains(&unit.name)) {
            tree.name.get_or_insert(Name { text: unit.name, span: Span { file: unit.file, start: 0, end: 0 } });
        }
        while !taken.insert(unit.name) {
            unit.name = Symbol::from(&format!("{}'", unit.name));
        }
    }
    for index in 0..units.len() {
        let names: Vec<_> = units[index].imports.iter().map(|target| target.name(units)).collect();
        if let Some(tree) = &mut units[index].tree {
            redirect_all(tree, names);
        }
    }
}

/// Lets each import lead to its module. One without a module has been reported, and might have brought any name.
pub fn redirect_all(tree: &mut curry_syntax::Module, names: impl IntoIterator<Item = Option<Symbol>>) {
    let (mut names, all) = (names.into_iter(), tree.imports.len());
    tree.imports.retain_mut(|import| names.next().flatten().map(|name| redirect(import, name)).is_some());
    tree.damage.hides_anything |= tree.imports.len() < all;
}

/// Lets an import lead to another name, while its own still qualifies what it brings.
pub fn redirect(import: &mut Import, name: Symbol) {
    if import.module.text != name {
        import.alias.get_or_insert(import.module);
        import.module.text = name;
    }
}
