//! The operations that the engines provide, and the names by which the library declares them `external`.
//!
//! Unless its comment says otherwise, a primitive evaluates its arguments to head normal form from left to right, and
//! waits for each that is an unbound variable.
//!
//! An *effect* takes the world as its last argument and returns `Done result`. In the real world it first waits until
//! its alternative is the only one left; if a second one reaches an effect, that raises a `NondetError`. In the unsafe
//! world (`unsafePerformIO`) it happens at once.

use crate::Symbol;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Primitive {
    Int(IntOperation),
    Float(FloatOperation),
    FloatFunction(FloatFunction),
    CompareInt(Comparison),
    CompareChar(Comparison),
    CompareFloat(Comparison),
    IntToFloat,
    /// Drops the fraction. An infinity or NaN raises an error.
    FloatToInt,
    CharToInt,
    /// The library has checked that the argument is a code point.
    IntToChar,
    /// `=:=`: evaluates both sides as far as they agree, left first, and unifies them. It is `True` or fails.
    Unify,
    /// `pattern =:<= value`: as [`Self::Unify`], but a variable of the pattern is bound to the unevaluated value, and
    /// one that is met again in the same call is unified strictly.
    LazyUnify,
    /// `&`: runs both arguments as threads. It is `True` if both are, and fails otherwise.
    Both,
    /// Evaluates its argument completely, and returns it. Unbound variables may stay.
    NormalForm,
    /// As [`Self::NormalForm`], but waits for every variable.
    GroundNormalForm,
    /// Whether the head normal form of the argument is an unbound variable. It does not wait.
    IsVariable,
    /// An array of a list's elements, the last first, which stay lazy. The library has built the list's cells itself, so
    /// they are all there. To everything else an array is a constructor, which may have more fields than elements.
    NewArray,
    /// `indexArray array index` is `Done element`, with the element still lazy. The library has checked the index.
    IndexArray,
    /// The values of a nested search, as a lazy list; its argument is not evaluated outside. Each value is a normal
    /// form whose variables are new, but for those from outside the search.
    Encapsulate(Capsule),
    /// `raise kind message`, with `kind` the code of a [`curry_source::Raised`] and `message` a ground normal form
    /// already.
    Raise,
    /// The effect `catch action handler world`. If the action raises, the result is `handler kind message world`, with
    /// the arguments of [`Self::Raise`]; if all its alternatives fail, the same for a `FailError`. Leaving the action is
    /// an effect too. Neither `action` nor `handler` is evaluated before.
    Catch,
    /// The effect `newReference value world`; the value stays lazy.
    NewReference,
    /// The effect `readReference reference world`.
    ReadReference,
    /// The effect `writeReference reference value world`; the value stays lazy.
    WriteReference,
    /// The effect `globals world`: the run's one global reference, which holds `[]` at first.
    Globals,
    /// The effect `putChar handle character world`, where a handle is an `Int`.
    PutChar,
    /// An operation of the host, whose arguments are normal forms already, but for the world. Only an operation that
    /// inspects terms is given unbound variables. It may raise an error.
    Host {
        name: Symbol,
        effect: bool,
    },
}

/// The divisions raise an error on zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum IntOperation {
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Quot,
    Rem,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FloatOperation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// From a `Float` to a `Float`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FloatFunction {
    Negate,
    Abs,
    Sqrt,
    Floor,
    Ceiling,
    /// To the even neighbour.
    Round,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// What a nested search captures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Capsule {
    /// All that is not yet decided in the argument. No choice or binding is seen outside.
    Everything,
    /// As [`Self::Everything`], but an alternative that would bind a variable from outside fails.
    Rewriting,
    /// As [`Self::Everything`], but the result is the lazy `Subtree` of the choices and not a list.
    Tree,
    /// A set function: the argument is a function, which is applied to `()` inside. Every call and variable that exists
    /// before belongs outside, and is evaluated or narrowed there, with its choices and failures, when it is needed.
    Set,
}

const INT_OPERATIONS: [IntOperation; 7] = {
    use IntOperation::*;
    [Add, Subtract, Multiply, Div, Mod, Quot, Rem]
};

const FLOAT_OPERATIONS: [FloatOperation; 5] = {
    use FloatOperation::*;
    [Add, Subtract, Multiply, Divide, Power]
};

const COMPARISONS: [Comparison; 6] = {
    use Comparison::*;
    [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]
};

impl FloatFunction {
    pub const ALL: [FloatFunction; 20] = {
        use FloatFunction::*;
        [
            Negate, Abs, Sqrt, Floor, Ceiling, Round, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh,
            Asinh, Acosh, Atanh,
        ]
    };

    pub fn apply(self, x: f64) -> f64 {
        use FloatFunction::*;
        match self {
            Negate => -x,
            Abs => x.abs(),
            Sqrt => x.sqrt(),
            Floor => x.floor(),
            Ceiling => x.ceil(),
            Round => x.round_ties_even(),
            Exp => x.exp(),
            Log => x.ln(),
            Sin => x.sin(),
            Cos => x.cos(),
            Tan => x.tan(),
            Asin => x.asin(),
            Acos => x.acos(),
            Atan => x.atan(),
            Sinh => x.sinh(),
            Cosh => x.cosh(),
            Tanh => x.tanh(),
            // Those of Rust's own library overflow, or lose all digits, near the ends of their domains.
            Asinh => libm::asinh(x),
            Acosh => libm::acosh(x),
            Atanh => libm::atanh(x),
        }
    }
}

impl Comparison {
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

impl Primitive {
    /// The primitive behind `name external` in a library module: `primIntAdd`, `primFloatSqrt`, `primCharLess`,
    /// `primUnify`, `primEncapsulateSet` and so on, and for the host every name that starts with `host` or `effect`.
    pub fn named(name: &str) -> Option<Primitive> {
        if name.starts_with("host") || name.starts_with("effect") {
            return Some(Primitive::Host { name: Symbol::from(name), effect: name.starts_with("effect") });
        }
        Self::all().find(|primitive| primitive.name() == name)
    }

    pub fn name(self) -> String {
        match self {
            Self::Int(operation) => format!("primInt{operation:?}"),
            Self::Float(operation) => format!("primFloat{operation:?}"),
            Self::FloatFunction(function) => format!("primFloat{function:?}"),
            Self::CompareInt(comparison) => format!("primInt{comparison:?}"),
            Self::CompareChar(comparison) => format!("primChar{comparison:?}"),
            Self::CompareFloat(comparison) => format!("primFloat{comparison:?}"),
            Self::Encapsulate(capsule) => format!("primEncapsulate{capsule:?}"),
            Self::Host { name, .. } => name.to_string(),
            simple => format!("prim{simple:?}"),
        }
    }

    /// None for an operation of the host, which has as many arguments as its type shows.
    pub fn arity(self) -> Option<usize> {
        use Primitive::*;
        match self {
            FloatFunction(_) | IntToFloat | FloatToInt | CharToInt | IntToChar | NormalForm | GroundNormalForm
            | IsVariable | NewArray | Encapsulate(_) | Globals => Some(1),
            Int(_) | Float(_) | CompareInt(_) | CompareChar(_) | CompareFloat(_) | Unify | LazyUnify | Both | Raise
            | IndexArray | NewReference | ReadReference => Some(2),
            Catch | WriteReference | PutChar => Some(3),
            Host { .. } => None,
        }
    }

    fn all() -> impl Iterator<Item = Primitive> {
        use Primitive::*;
        let simple = [
            IntToFloat,
            FloatToInt,
            CharToInt,
            IntToChar,
            Unify,
            LazyUnify,
            Both,
            NormalForm,
            GroundNormalForm,
            IsVariable,
            NewArray,
            IndexArray,
            Raise,
            Catch,
            NewReference,
            ReadReference,
            WriteReference,
            Globals,
            PutChar,
        ];
        (simple.into_iter())
            .chain(INT_OPERATIONS.map(Int))
            .chain(FLOAT_OPERATIONS.map(Float))
            .chain(self::FloatFunction::ALL.map(FloatFunction))
            .chain(COMPARISONS.into_iter().flat_map(|it| [CompareInt(it), CompareChar(it), CompareFloat(it)]))
            .chain([Capsule::Everything, Capsule::Rewriting, Capsule::Tree, Capsule::Set].map(Encapsulate))
    }
}
