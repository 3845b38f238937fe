//! Trees on one line: an application in `<…>`, a chain in `‹…›`, a block in `{…}`.

use curry_syntax::*;

fn join<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

/// Each item after a space.
fn each<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(|item| format!(" {}", show(item))).collect()
}

fn names(names: &[Name]) -> String {
    each(names, Name::to_string)
}

fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Int(value) => value.to_string(),
        Literal::Float(value) => format!("{value:?}"),
        Literal::Char(value) => format!("{value:?}"),
        Literal::Surrogate(code) => format!("'\\{code}'"),
        Literal::CodePoints(codes) => format!("{codes:?}"),
        Literal::String(value) => format!("{value:?}"),
    }
}

fn fields<T>(fields: &[Field<T>], show: impl Fn(&T) -> String) -> String {
    join(fields, ", ", |field| format!("{} = {}", field.name, show(&field.value)))
}

fn a_type(shown: &Type) -> String {
    match &shown.kind {
        TypeKind::Name(name) => name.to_string(),
        TypeKind::Anonymous => "_".to_owned(),
        TypeKind::Apply(head, arguments) => format!("<{}{}>", a_type(head), each(arguments, a_type)),
        TypeKind::Function(argument, result) => format!("({} -> {})", a_type(argument), a_type(result)),
        TypeKind::List(element) => format!("[{}]", a_type(element)),
        TypeKind::Tuple(components) => format!("({})", join(components, ", ", a_type)),
    }
}

fn constraint(constraint: &Constraint) -> String {
    format!("{}{}", constraint.class, each(&constraint.arguments, a_type))
}

fn context(context: &[Constraint]) -> String {
    if context.is_empty() { String::new() } else { format!("({}) => ", join(context, ", ", constraint)) }
}

fn qualified(shown: &QualifiedType) -> String {
    context(&shown.context) + &a_type(&shown.body)
}

fn pattern(shown: &Pattern) -> String {
    match &shown.kind {
        PatternKind::Name(name) => name.to_string(),
        PatternKind::Wildcard => "_".to_owned(),
        PatternKind::Literal(value) => literal(value),
        PatternKind::Apply(head, arguments) => format!("<{head}{}>", each(arguments, pattern)),
        PatternKind::Chain(first, rest) => {
            format!("‹{}{}›", pattern(first), each(rest, |(operator, next)| format!("{operator} {}", pattern(next))))
        }
        PatternKind::Parenthesised(inner) => format!("({})", pattern(inner)),
        PatternKind::Tuple(components) => format!("({})", join(components, ", ", pattern)),
        PatternKind::List(elements) => format!("[{}]", join(elements, ", ", pattern)),
        PatternKind::As(name, inner) => format!("{name}@{}", pattern(inner)),
        PatternKind::Lazy(inner) => format!("~{}", pattern(inner)),
        PatternKind::Record(head, given) => format!("{head}{{{}}}", fields(given, pattern)),
    }
}

fn operand(operand: &Operand) -> String {
    format!("{}{}", if operand.minus.is_some() { "negate " } else { "" }, expression(&operand.expression))
}

pub fn expression(shown: &Expression) -> String {
    let optional = |part: &Option<Box<Expression>>| part.as_deref().map_or("_".to_owned(), expression);
    match &shown.kind {
        ExpressionKind::Name(name) => name.to_string(),
        ExpressionKind::Anonymous => "_".to_owned(),
        ExpressionKind::Literal(value) => literal(value),
        ExpressionKind::Apply(head, arguments) => format!("<{}{}>", expression(head), each(arguments, expression)),
        ExpressionKind::Chain(chain) => {
            let rest = each(&chain.rest, |(operator, next)| format!("{operator} {}", operand(next)));
            format!("‹{}{rest}›", operand(&chain.first))
        }
        ExpressionKind::LeftSection(left, operator) => format!("({} {operator} ·)", expression(left)),
        ExpressionKind::RightSection(operator, right) => format!("(· {operator} {})", expression(right)),
        ExpressionKind::Parenthesised(inner) => format!("({})", expression(inner)),
        ExpressionKind::Tuple(components) => format!("({})", join(components, ", ", expression)),
        ExpressionKind::List(elements) => format!("[{}]", join(elements, ", ", expression)),
        ExpressionKind::Range { from, then, to } => {
            format!("[{}, {} .. {}]", expression(from), optional(then), optional(to))
        }
        ExpressionKind::Comprehension(result, from) => {
            format!("[{} | {}]", expression(result), join(from, ", ", statement))
        }
        ExpressionKind::Record(head, given) => format!("{}{{{}}}", expression(head), fields(given, expression)),
        ExpressionKind::Typed(inner, declared) => format!("<{} :: {}>", expression(inner), qualified(declared)),
        ExpressionKind::Lambda(parameters, body) => {
            format!("<\\{} -> {}>", each(parameters, pattern), expression(body))
        }
        ExpressionKind::Let(locals, body) => format!("<let {{{}}} in {}>", declarations(locals), expression(body)),
        ExpressionKind::If { condition, then, otherwise } => {
            format!("<if {} then {} else {}>", expression(condition), expression(then), expression(otherwise))
        }
        ExpressionKind::Case { flexible, scrutinee, alternatives } => {
            let alternatives = join(alternatives, "; ", |one| pattern(&one.pattern) + &right_side(&one.right, "->"));
            format!("{}case {} of {{{alternatives}}}", if *flexible { "f" } else { "" }, expression(scrutinee))
        }
        ExpressionKind::Do(first, last) => {
            format!("do {{{}{}}}", join(first, "", |it| statement(it) + "; "), expression(last))
        }
    }
}

fn statement(shown: &Statement) -> String {
    match &shown.kind {
        StatementKind::Bind(left, action) => format!("{} <- {}", pattern(left), expression(action)),
        StatementKind::Let(locals) => format!("let {{{}}}", declarations(locals)),
        StatementKind::Expression(action) => expression(action),
    }
}

fn right_side(right: &RightSide, sign: &str) -> String {
    let body = match &right.body {
        Body::Plain(result) => format!(" {sign} {}", expression(result)),
        Body::Guarded(guards) => {
            each(guards, |it| format!("| {} {sign} {}", expression(&it.condition), expression(&it.result)))
        }
    };
    body + &members(&right.locals)
}

fn members(members: &[Declaration]) -> String {
    if members.is_empty() { String::new() } else { format!(" where {{{}}}", declarations(members)) }
}

fn constructor(shown: &Constructor) -> String {
    let label = |argument: &ConstructorArgument| argument.label.map_or(String::new(), |label| format!("{label}:"));
    format!("{:?} {}{}", shown.notation, shown.name, each(&shown.arguments, |it| label(it) + &a_type(&it.declared)))
}

pub fn declarations(shown: &[Declaration]) -> String {
    join(shown, "; ", |declaration| match &declaration.kind {
        DeclarationKind::Equation(it) => {
            pattern(&it.left) + &each(&it.more_arguments, pattern) + &right_side(&it.right, "=")
        }
        DeclarationKind::Signature(declared, it) => format!("{} :: {}", names(declared).trim(), qualified(it)),
        DeclarationKind::Fixity { associativity, precedence, operators } => {
            format!("{associativity:?} {precedence}{}", names(operators))
        }
        DeclarationKind::Free(declared) => format!("free{}", names(declared)),
        DeclarationKind::External(declared) => format!("external{}", names(declared)),
        DeclarationKind::Data(it) => {
            let (constructors, classes) =
                (join(&it.constructors, " | ", constructor), join(&it.deriving, ", ", ToString::to_string));
            format!("{:?} {}{} = {constructors} deriving ({classes})", it.kind, it.name, names(&it.parameters))
        }
        DeclarationKind::Synonym { name, parameters, body } => {
            format!("type {name}{} = {}", names(parameters), a_type(body))
        }
        DeclarationKind::Class(it) => {
            let dependencies = each(&it.dependencies, |one| format!("|{} ->{}", names(&one.from), names(&one.to)));
            format!(
                "class {}{}{}{dependencies}{}",
                context(&it.context),
                it.name,
                names(&it.parameters),
                members(&it.members)
            )
        }
        DeclarationKind::Instance(it) => {
            format!("instance {}{}{}", context(&it.context), constraint(&it.head), members(&it.members))
        }
        DeclarationKind::Default(types) => format!("default{}", each(types, a_type)),
    })
}
