//! The parts of the tree that have places in the text.

use super::*;

curry_source::placed! {
    Name { Self { span, .. } => [span] }
    QualifiedName { Self { span, .. } => [span] }

    Declaration { Self { kind, span } => [kind, span] }
    DeclarationKind {
        Self::Equation(equation) => [equation],
        Self::Signature(names, written) => [names, written],
        Self::Fixity { operators: names, .. } | Self::Free(names) | Self::External(names) => [names],
        Self::Data(data) => [data],
        Self::Synonym { name, parameters, body } => [name, parameters, body],
        Self::Class(class) => [class],
        Self::Instance(instance) => [instance],
        Self::Default(types) => [types],
    }
    Equation { Self { left, more_arguments, right } => [left, more_arguments, right] }
    Data { Self { name, parameters, constructors, deriving, kind: _ } => [name, parameters, constructors, deriving] }
    Constructor { Self { name, arguments, span, notation: _ } => [name, arguments, span] }
    ConstructorArgument { Self { label, declared } => [label, declared] }
    Class { Self { context, name, parameters, dependencies, members } => [context, name, parameters, dependencies, members] }
    FunctionalDependency { Self { from, to, span } => [from, to, span] }
    Instance { Self { context, head, members } => [context, head, members] }

    Expression { Self { kind, span } => [kind, span] }
    ExpressionKind {
        Self::Name(name) => [name],
        Self::Anonymous | Self::Literal(_) => [],
        Self::Apply(head, arguments) => [head, arguments],
        Self::Chain(chain) => [chain],
        Self::LeftSection(operand, name) | Self::RightSection(name, operand) => [operand, name],
        Self::Parenthesised(inner) => [inner],
        Self::Tuple(parts) | Self::List(parts) => [parts],
        Self::Range { from, then, to } => [from, then, to],
        Self::Comprehension(last, statements) | Self::Do(statements, last) => [statements, last],
        Self::Record(head, fields) => [head, fields],
        Self::Typed(inner, written) => [inner, written],
        Self::Lambda(parameters, body) => [parameters, body],
        Self::Let(declarations, body) => [declarations, body],
        Self::If { condition, then, otherwise } => [condition, then, otherwise],
        Self::Case { scrutinee, alternatives, flexible: _ } => [scrutinee, alternatives],
    }
    Chain { Self { first, rest } => [first, rest] }
    Operand { Self { minus, expression } => [minus, expression] }
    Field<Expression> { Self { name, value } => [name, value] }
    Statement { Self { kind, span } => [kind, span] }
    StatementKind {
        Self::Bind(pattern, source) => [pattern, source],
        Self::Let(declarations) => [declarations],
        Self::Expression(expression) => [expression],
    }
    Alternative { Self { pattern, right, span } => [pattern, right, span] }
    RightSide { Self { body, locals } => [body, locals] }
    Body { Self::Plain(result) => [result], Self::Guarded(guards) => [guards] }
    Guarded { Self { condition, result } => [condition, result] }

    Pattern { Self { kind, span } => [kind, span] }
    PatternKind {
        Self::Name(name) => [name],
        Self::Wildcard | Self::Literal(_) => [],
        Self::Apply(name, arguments) => [name, arguments],
        Self::Chain(first, rest) => [first, rest],
        Self::Parenthesised(inner) | Self::Lazy(inner) => [inner],
        Self::Tuple(parts) | Self::List(parts) => [parts],
        Self::As(name, inner) => [name, inner],
        Self::Record(name, fields) => [name, fields],
    }
    Field<Pattern> { Self { name, value } => [name, value] }

    Type { Self { kind, span } => [kind, span] }
    TypeKind {
        Self::Name(name) => [name],
        Self::Anonymous => [],
        Self::Apply(head, arguments) => [head, arguments],
        Self::Function(argument, result) => [argument, result],
        Self::List(element) => [element],
        Self::Tuple(components) => [components],
    }
    Constraint { Self { class, arguments, span } => [class, arguments, span] }
    QualifiedType { Self { context, body, span } => [context, body, span] }
}
