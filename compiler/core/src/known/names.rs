//! Every name of the library that the toolchain relies on. Building the library checks that each is defined, so a
//! definition cannot be renamed without its entry here.

use crate::Symbol;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

pub const PRELUDE: &str = "Prelude";
const SET_FUNCTIONS: &str = "Control.Search.SetFunctions";
const UNSAFE: &str = "System.IO.Unsafe";
const SEARCH_TREE: &str = "Control.Search.SearchTree";
const PROPERTY_TYPES: &str = "Test.Prop.Types";
const PROPERTY_RUNNER: &str = "Test.Prop.Runner";
const PROPERTY_INPUTS: &str = "Test.Prop.Inputs";
const CONTRACTS: &str = "Test.Prop.Contracts";
const READ_TERM: &str = "ReadShowTerm";

/// What a known name must be defined as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Anything that has a function in Core: also a method, an instance, or the method of an instance.
    Function,
    Constructor,
    /// A data type, a synonym or a class.
    Type,
}

macro_rules! known {
    ($($sort:ident in $module:ident { $($variant:ident = $text:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Known {
            $($($variant,)*)*
        }

        const TABLE: &[(Known, Sort, &str, &str)] = &[$($((Known::$variant, Sort::$sort, $module, $text),)*)*];
    };
}

known! {
    Type in PRELUDE {
        Bool = "Bool",
        Char = "Char",
        Int = "Int",
        Float = "Float",
        String = "String",
        Maybe = "Maybe",
        Io = "IO",
        Det = "DET",
        Data = "Data",
        Eq = "Eq",
        Ord = "Ord",
        Show = "Show",
        Read = "Read",
        Enum = "Enum",
        Bounded = "Bounded",
        Num = "Num",
        Fractional = "Fractional",
        Monad = "Monad",
        MonadFail = "MonadFail",
    }
    Constructor in PRELUDE {
        False = "False",
        True = "True",
        LessThan = "LT",
        EqualTo = "EQ",
        GreaterThan = "GT",
        RealWorld = "RealWorld",
        UnsafeWorld = "UnsafeWorld",
        Done = "Done",
        Found = "Found",
        Failure = "Failure",
        Fork = "Fork",
    }
    // What syntax stands for.
    Function in PRELUDE {
        Bind = ">>=",
        Then = ">>",
        Fail = "fail",
        Negate = "negate",
        FromInt = "fromInt",
        FromFloat = "fromFloat",
        EnumFrom = "enumFrom",
        EnumFromTo = "enumFromTo",
        EnumFromThen = "enumFromThen",
        EnumFromThenTo = "enumFromThenTo",
        Flip = "flip",
        Id = "id",
    }
    // What is compiled in a way of its own.
    Function in PRELUDE {
        Choice = "?",
        Failed = "failed",
        Seq = "seq",
        EnsureNotFree = "ensureNotFree",
        Error = "error",
        ErrorAt = "errorAt",
        Otherwise = "otherwise",
        Append = "++",
        Dollar = "$",
        And = "&&",
        Both = "&",
        Given = "&>",
        Cond = "cond",
        Solve = "solve",
        DoSolve = "doSolve",
        Unify = "=:=",
        Equate = "equate",
        EquateGround = "equateGround",
        EquateInt = "equateInt",
        EquateFloat = "equateFloat",
        EquateChar = "equateChar",
        IsGround = "hostIsGround",
        Contents = "effectContents",
    }
    // The methods that are derived, and what they call.
    Function in PRELUDE {
        Equal = "==",
        Identical = "===",
        StructuralEquality = "structuralEquality",
        Compare = "compare",
        Less = "<",
        LessOrEqual = "<=",
        Greater = ">",
        GreaterOrEqual = ">=",
        ShowValue = "show",
        ShowsPrec = "showsPrec",
        ReadsPrec = "readsPrec",
        AValue = "aValue",
        TermShape = "termShape",
        MinBound = "minBound",
        MaxBound = "maxBound",
        ToEnum = "toEnum",
        FromEnum = "fromEnum",
        Succ = "succ",
        Pred = "pred",
        Map = "map",
        AValueInt = "aValueInt",
        AValueFloat = "aValueFloat",
        AValueChar = "aValueChar",
        PrimIntEqual = "primIntEqual",
        PrimFloatEqual = "primFloatEqual",
        PrimCharEqual = "primCharEqual",
        ShapeOfInt = "shapeOfInt",
        ShapeOfFloat = "shapeOfFloat",
        ShapeOfChar = "shapeOfChar",
        ShapeOfNewtype = "shapeOfNewtype",
        ShapeOfData = "shapeOfData",
        DerivedOpen = "derivedOpen",
        DerivedClose = "derivedClose",
        DerivedRead = "derivedRead",
        DerivedStart = "derivedStart",
        DerivedToken = "derivedToken",
        DerivedField = "derivedField",
        DerivedIndices = "derivedIndices",
    }
    // Instances, and their methods.
    Function in PRELUDE {
        EqInt = "Eq#Int",
        EqFloat = "Eq#Float",
        EqChar = "Eq#Char",
        EqList = "Eq#[]",
        DataInt = "Data#Int",
        DataFloat = "Data#Float",
        DataChar = "Data#Char",
        DataUnknownType = "Data#UnknownType",
        NumInt = "Num#Int",
        NumFloat = "Num#Float",
        FractionalFloat = "Fractional#Float",
        EnumInt = "Enum#Int",
        IntCompare = "Ord#Int#compare",
        IntFromTo = "Enum#Int#enumFromTo",
        IntFromThenTo = "Enum#Int#enumFromThenTo",
    }
    // What the entry of a program calls.
    Function in PRELUDE {
        GoalPart = "goalPart",
        GoalShown = "goalShown",
        GoalPrint = "goalPrint",
        GoalKeep = "goalKeep",
        ShowTerms = "hostShowTerms",
    }
    Type in SEARCH_TREE {
        SearchTree = "SearchTree",
    }
    Type in PROPERTY_TYPES {
        Prop = "Prop",
        PropIo = "PropIO",
    }
    Function in PROPERTY_RUNNER {
        RunTests = "runTests",
        TestProperty = "testProperty",
        TestAction = "testAction",
    }
    Function in PROPERTY_INPUTS {
        LiteralInput = "literal",
        Constructed = "constructed",
        Generated = "generated",
        FunctionInput = "function",
        Integers = "integers",
        Floats = "floats",
        Characters = "characters",
        Variants = "variants",
        ToTree = "toTree",
        FromTree = "fromTree",
    }
    Function in CONTRACTS {
        Node = "node",
        Leaf = "leaf",
        Equivalent = "equivalent",
        Satisfied = "satisfied",
    }
    Function in SET_FUNCTIONS {
        Set0 = "set0",
        Set1 = "set1",
        Set2 = "set2",
        Set3 = "set3",
        Set4 = "set4",
        Set5 = "set5",
        Set6 = "set6",
        Set7 = "set7",
    }
    Function in UNSAFE {
        ReadAnyTerm = "readAnyUnqualifiedTerm",
        ReadsAnyTerm = "readsAnyUnqualifiedTerm",
    }
    Function in READ_TERM {
        Retyped = "retyped",
        ReadTerm = "readUnqualifiedTerm",
        ReadsTerm = "readsUnqualifiedTerm",
    }
}

struct Symbols {
    module: Symbol,
    text: Symbol,
    qualified: Symbol,
}

/// In the order of the table, which is that of the enum.
static SYMBOLS: LazyLock<Vec<Symbols>> = LazyLock::new(|| {
    let intern = |&(_, _, module, text): &(Known, Sort, &str, &str)| Symbols {
        module: module.into(),
        text: text.into(),
        qualified: [module, ".", text].concat().into(),
    };
    TABLE.iter().map(intern).collect()
});

static BY_NAME: LazyLock<FxHashMap<(Symbol, Symbol), Known>> =
    LazyLock::new(|| Known::all().map(|known| ((known.module(), known.text()), known)).collect());

impl Known {
    /// By their arity.
    pub const SET_FUNCTIONS: [Known; 8] =
        [Self::Set0, Self::Set1, Self::Set2, Self::Set3, Self::Set4, Self::Set5, Self::Set6, Self::Set7];

    pub fn all() -> impl Iterator<Item = Known> {
        TABLE.iter().map(|&(known, ..)| known)
    }

    pub fn named(module: Symbol, text: Symbol) -> Option<Known> {
        BY_NAME.get(&(module, text)).copied()
    }

    pub fn sort(self) -> Sort {
        TABLE[self as usize].1
    }

    pub fn module(self) -> Symbol {
        SYMBOLS[self as usize].module
    }

    /// Its name within its module.
    pub fn text(self) -> Symbol {
        SYMBOLS[self as usize].text
    }

    /// Its name in Core, such as `Prelude.map`.
    pub fn qualified(self) -> Symbol {
        SYMBOLS[self as usize].qualified
    }
}
