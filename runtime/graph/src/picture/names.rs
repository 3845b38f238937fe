//! What a picture calls functions, variables and primitives.

use crate::code::{BlockId, Code, Register};
use curry_core::{Capsule, Comparison, FloatOperation, Function, IntOperation, Known, Primitive, split_name};

/// That of a function or a local function; none for other code.
pub fn block_name(code: &Code, id: BlockId) -> Option<String> {
    let block = &code.blocks[id as usize];
    let equalities = [Known::Equate, Known::EquateGround, Known::EquateInt, Known::EquateFloat, Known::EquateChar];
    if (id as usize) < code.function_count && equalities.map(Known::qualified).contains(&block.function.name) {
        // A guard's `==` is compiled to one of these.
        return Some("==".into());
    } else if (id as usize) < code.function_count {
        return Some(function_name(block.function).into());
    }
    Some(variable_name(block.function, block.variable?))
}

pub(super) fn variable_name(function: &Function, register: Register) -> String {
    let written = function.variable_names.iter().find(|(variable, _)| variable.0 == register);
    written.map_or_else(|| format!("v{register}"), |(_, name)| name.to_string())
}

/// As the source has it: without its module, and a method without its instance.
pub fn function_name(function: &Function) -> &'static str {
    function.origin.written_name().map_or_else(|| split_name(function.name.as_str()).1, |name| name.as_str())
}

/// The Prelude's name for it.
pub fn primitive_name(primitive: Primitive) -> String {
    use Primitive::*;
    let name = match primitive {
        Int(IntOperation::Add) | Float(FloatOperation::Add) => "+",
        Int(IntOperation::Subtract) | Float(FloatOperation::Subtract) => "-",
        Int(IntOperation::Multiply) | Float(FloatOperation::Multiply) => "*",
        Float(FloatOperation::Divide) => "/",
        Float(FloatOperation::Power) => "**",
        Int(division) => return format!("{division:?}").to_lowercase(),
        FloatFunction(function) => return format!("{function:?}").to_lowercase(),
        CompareInt(comparison) | CompareChar(comparison) | CompareFloat(comparison) => match comparison {
            Comparison::Equal => "==",
            Comparison::NotEqual => "/=",
            Comparison::Less => "<",
            Comparison::LessOrEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterOrEqual => ">=",
        },
        IntToFloat => "fromInt",
        FloatToInt => "truncate",
        CharToInt => "ord",
        IntToChar => "chr",
        Unify => "=:=",
        LazyUnify => "=:<=",
        Both => "&",
        NormalForm => "normalForm",
        GroundNormalForm => "groundNormalForm",
        IsVariable => "isVar",
        NewArray => "fromList",
        IndexArray => "!",
        Encapsulate(Capsule::Everything) => "allValues",
        Encapsulate(Capsule::Rewriting) => "rewriteAll",
        Encapsulate(Capsule::Tree) => "someSearchTree",
        Encapsulate(Capsule::Set) => "set",
        Raise => "error",
        Catch => "catch",
        NewReference => "newIORef",
        ReadReference => "readIORef",
        WriteReference => "writeIORef",
        PutChar => "hPutChar",
        Globals | Host { .. } => return primitive.name(),
    };
    name.to_string()
}
