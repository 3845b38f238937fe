//! Functions, modules and linked programs.

use crate::{Constructor, Expression, Span, Symbol, Variable};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    /// Qualified by its module, as in `Prelude.map`. What the compiler makes up has a `#` in it, which only keeps
    /// names apart: [`Self::origin`] says where a function comes from.
    pub name: Symbol,
    pub origin: Origin,
    /// The dictionaries, then the arguments of its rules. With none, the body is evaluated anew at each use.
    pub parameters: Vec<Variable>,
    pub body: Expression,
    /// Every variable and label in it has a smaller number.
    pub variable_count: u32,
    /// The source's names of its variables, where they have one.
    pub variable_names: Vec<(Variable, Symbol)>,
    /// How many of the parameters are dictionaries.
    pub dictionaries: u32,
    pub role: Role,
    pub span: Option<Span>,
}

/// What in the source a function stands for. The optimiser's copies of a function, and its lifted local functions, have
/// the same origin. A class has its qualified name, and all else the name that is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// A top-level function, a field label, or a method as its class declares it.
    Declared(Symbol),
    DefaultMethod(Symbol),
    /// The dictionary of an instance.
    Instance {
        class: Symbol,
    },
    /// A method of an instance.
    Method {
        class: Symbol,
        method: Symbol,
    },
    /// The selector of a superclass.
    Superclass {
        class: Symbol,
    },
    /// Nothing that was written, such as a helper of derived instances.
    Generated,
}

impl Origin {
    /// What a message calls the function.
    pub fn written_name(self) -> Option<Symbol> {
        match self {
            Self::Declared(name) | Self::DefaultMethod(name) | Self::Method { method: name, .. } => Some(name),
            Self::Instance { .. } | Self::Superclass { .. } | Self::Generated => None,
        }
    }

    /// The class of the instance that it is a part of.
    pub fn instance_of(self) -> Option<Symbol> {
        match self {
            Self::Instance { class } | Self::Method { class, .. } => Some(class),
            Self::Declared(_) | Self::DefaultMethod(_) | Self::Superclass { .. } | Self::Generated => None,
        }
    }
}

impl Function {
    /// An ordinary function that nothing in the source stands for.
    pub fn generated(name: Symbol, parameters: Vec<Variable>, body: Expression, variable_count: u32) -> Function {
        let (origin, role, variable_names) = (Origin::Generated, Role::Ordinary, vec![]);
        Function { name, origin, parameters, body, variable_count, variable_names, dictionaries: 0, role, span: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Ordinary,
    /// Builds the dictionary of an instance from those of its context. It never chooses, fails or loops. A field is a
    /// superclass's dictionary, or a method behind a parameter of type `()`, so that each use of it chooses anew.
    Dictionary,
    /// Takes a method or a superclass out of its one parameter, a dictionary.
    Selector,
    /// A method of an instance, written or derived, or the default method of a class.
    Method,
    /// A function without parameters that the optimiser found to have one value: it may be evaluated once for all uses.
    SharedConstant,
}

impl Role {
    pub const ALL: [Role; 5] = [Role::Ordinary, Role::Dictionary, Role::Selector, Role::Method, Role::SharedConstant];
}

/// How a constructor is written when a value is printed by its structure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notation {
    Prefix,
    /// With its precedence.
    Infix(u8),
    /// With its field labels.
    Record(Vec<Symbol>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DataType {
    pub name: Symbol,
    pub constructors: Vec<(Constructor, Notation)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Module {
    pub name: Symbol,
    pub types: Vec<DataType>,
    pub functions: Vec<Function>,
}

/// The functions of all loaded modules, which may be decoded on demand.
pub trait Definitions: Sync {
    fn function(&self, name: Symbol) -> Option<&Function>;

    /// The type that a constructor belongs to; none for lists, tuples and dictionaries.
    fn data_type(&self, constructor: Symbol) -> Option<&DataType>;
}

impl Definitions for Module {
    fn function(&self, name: Symbol) -> Option<&Function> {
        self.functions.iter().find(|function| function.name == name)
    }

    fn data_type(&self, constructor: Symbol) -> Option<&DataType> {
        self.types.iter().find(|data_type| data_type.constructors.iter().any(|(own, _)| own.name == constructor))
    }
}

/// How far a program is optimised, after "Needed Computations Shortcutting Needed Steps" (Antoy, Johannsen, Libby).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// `-O0`, the paper's C_R.
    Plain,
    /// `-O1`, its T_R.
    Shortcut,
    /// `-O2`, its O_R and every other optimisation.
    #[default]
    Full,
}

/// All that an entry, a function without parameters, can reach.
#[derive(Clone, Debug)]
pub struct Program {
    pub entry: Symbol,
    pub functions: IndexMap<Symbol, Function, FxBuildHasher>,
    /// The types of the constructors that the functions mention.
    pub types: Vec<DataType>,
}

impl Program {
    /// Gathers what `entry` reaches, or names a function that is not defined.
    pub fn link(definitions: &dyn Definitions, entry: Symbol) -> Result<Program, Symbol> {
        let mut functions = IndexMap::default();
        let mut pending = vec![entry];
        while let Some(name) = pending.pop() {
            if functions.contains_key(&name) {
                continue;
            }
            let function = definitions.function(name).ok_or(name)?;
            function.body.walk(|expression| {
                if let Expression::Call(callee, _) = expression {
                    pending.push(*callee);
                }
            });
            functions.insert(name, curry_source::deeper(|| function.clone()));
        }
        Ok(Program::new(definitions, entry, functions))
    }

    /// A program of the given functions, with the types that they mention.
    pub fn new(
        definitions: &dyn Definitions,
        entry: Symbol,
        functions: IndexMap<Symbol, Function, FxBuildHasher>,
    ) -> Program {
        let mut types = IndexMap::<Symbol, &DataType, FxBuildHasher>::default();
        let mut mention = |constructor: &Constructor| {
            if let Some(found) = definitions.data_type(constructor.name) {
                types.insert(found.name, found);
            }
        };
        for function in functions.values() {
            function.body.walk(|expression| match expression {
                Expression::Construct(constructor, _) => mention(constructor),
                Expression::Case(case) => {
                    if let Some(crate::Pattern::Constructor(constructor, _)) = case.branches.first().map(|b| &b.pattern)
                    {
                        mention(constructor)
                    }
                }
                _ => {}
            });
        }
        Program { entry, functions, types: types.into_values().cloned().collect() }
    }
}
