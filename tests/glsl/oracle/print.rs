//! A generated shader as GLSL, with only the brackets that precedence needs.

use std::fmt::{self, Display, Formatter};

use super::tree::*;
use super::value::Value;

/// The binary operators, from the loosest. `=` and `?` only keep their places.
const LEVELS: [&str; 14] =
    [",", "=", "?", "||", "^^", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];
const PREFIX: usize = LEVELS.len();
const POSTFIX: usize = PREFIX + 1;

fn level(operator: &str) -> usize {
    LEVELS.iter().position(|operators| operators.split(' ').any(|known| known == operator)).unwrap()
}

fn listed(items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Type::Vector(scalar, 1) => f.write_str(["bool", "int", "uint", "float"][*scalar as usize]),
            Type::Vector(scalar, length) => write!(f, "{}vec{length}", ["b", "i", "u", ""][*scalar as usize]),
            Type::Matrix(columns, rows) => write!(f, "mat{columns}x{rows}"),
            Type::Struct(number, _) => write!(f, "S{number}"),
            Type::Array(element, length) => {
                // The outermost length comes first.
                let element = element.to_string();
                let (name, lengths) = element.split_at(element.find('[').unwrap_or(element.len()));
                write!(f, "{name}[{length}]{lengths}")
            }
        }
    }
}

impl Expr {
    /// The text for a place where operators looser than `wanted` need brackets.
    fn at(&self, wanted: usize) -> String {
        let arguments = |exprs: &[Expr]| listed(exprs.iter().map(|expr| expr.at(level("="))));
        let binary = |operator: &str, left: &Expr, right: &Expr| {
            let own = level(operator);
            (own, format!("{} {operator} {}", left.at(own), right.at(own + 1)))
        };
        let (own, text) = match self {
            Expr::Literal(Value::Bool(value)) => (POSTFIX, value.to_string()),
            Expr::Literal(Value::Int(value)) => (PREFIX, value.to_string()),
            Expr::Literal(Value::Uint(value)) => (PREFIX, format!("{value}u")),
            Expr::Literal(value) => (PREFIX, format!("{}.", value.number())),
            Expr::Variable(variable) => (POSTFIX, variable.name.into()),
            Expr::Construct(ty, parts) => (POSTFIX, format!("{ty}({})", arguments(parts))),
            Expr::Index(base, index) => (POSTFIX, format!("{}[{}]", base.at(POSTFIX), index.at(0))),
            Expr::Field(base, field) => (POSTFIX, format!("{}.f{field}", base.at(POSTFIX))),
            Expr::Swizzle(base, elements) => {
                let letters = String::from_iter(elements.iter().map(|&n| ['x', 'y', 'z', 'w'][n]));
                (POSTFIX, format!("{}.{letters}", base.at(POSTFIX)))
            }
            Expr::Unary(operator, operand) => (PREFIX, format!("{operator} {}", operand.at(PREFIX))),
            Expr::Binary(operator, left, right) => binary(operator, left, right),
            Expr::Product(left, right) => binary("*", left, right),
            Expr::Conditional(parts) => {
                let [test, yes, no] = &**parts;
                (level("?"), format!("{} ? {} : {}", test.at(level("||")), yes.at(0), no.at(level("="))))
            }
            Expr::Assign(operator, target, value) => {
                (level("="), format!("{} {operator}= {}", target.at(PREFIX), value.at(level("="))))
            }
            Expr::Step { operator, is_prefix: true, target } => {
                (PREFIX, format!("{operator}{operator}{}", target.at(PREFIX)))
            }
            Expr::Step { operator, target, .. } => {
                (POSTFIX, format!("{}{operator}{operator}", target.at(POSTFIX)))
            }
            Expr::Builtin(name, parts) => (POSTFIX, format!("{name}({})", arguments(parts))),
            Expr::Call(function, parts) => (POSTFIX, format!("f{function}({})", arguments(parts))),
        };
        if own < wanted { format!("({text})") } else { text }
    }

    /// As an initialiser, with braces for the constructors of arrays and structs.
    fn in_braces(&self) -> String {
        match self {
            Expr::Construct(Type::Array(..) | Type::Struct(..), parts) => {
                format!("{{ {} }}", listed(parts.iter().map(Self::in_braces)))
            }
            _ => self.at(level("=")),
        }
    }
}

fn lines(statements: &[Statement]) -> String {
    statements.iter().map(|statement| format!("{statement}\n")).collect()
}

fn block(statements: &[Statement]) -> String {
    format!("{{\n{}}}", String::from_iter(lines(statements).lines().map(|line| format!("    {line}\n"))))
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Statement::Evaluate(expr) => write!(f, "{};", expr.at(0)),
            Statement::Declare { variable: Variable { name, ty, .. }, value, is_const, in_braces } => {
                write!(f, "{}{ty} {name}", if *is_const { "const " } else { "" })?;
                match value {
                    Some(value) if *in_braces => write!(f, " = {};", value.in_braces()),
                    Some(value) => write!(f, " = {};", value.at(level("="))),
                    None => write!(f, ";"),
                }
            }
            Statement::Block(body) => f.write_str(&block(body)),
            Statement::If(test, then, otherwise) if otherwise.is_empty() => {
                write!(f, "if ({}) {}", test.at(0), block(then))
            }
            Statement::If(test, then, otherwise) => {
                write!(f, "if ({}) {} else {}", test.at(0), block(then), block(otherwise))
            }
            Statement::Loop { form, counter: Variable { name, .. }, test, body } => {
                let (test, body) = (test.at(0), block(body));
                match form {
                    Loop::For => write!(f, "for (int {name} = 0; {test}; {name}++) {body}"),
                    Loop::While => write!(f, "{{ int {name} = 0; while ({test}) {body} }}"),
                    Loop::Do => write!(f, "{{ int {name} = 0; do {body} while ({test}); }}"),
                }
            }
            Statement::Switch(selector, cases) => {
                writeln!(f, "switch ({}) {{", selector.at(0))?;
                for (label, body) in cases {
                    let label = label.map_or("default".into(), |label| format!("case {label}"));
                    writeln!(f, "{label}: {}", block(body))?;
                }
                write!(f, "}}")
            }
            Statement::Break => write!(f, "break;"),
            Statement::Continue => write!(f, "continue;"),
            Statement::Return(value) => write!(f, "return {};", value.at(0)),
        }
    }
}

impl Display for Shader {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for ty in &self.structs {
            let fields = ty.parts().into_iter().enumerate().map(|(number, ty)| format!("{ty} f{number}; "));
            writeln!(f, "struct {ty} {{ {}}};", String::from_iter(fields))?;
        }
        writeln!(f, "int column;\nuint sum;\n{}", lines(&self.globals))?;
        for (number, Function { parameters, result, body }) in self.functions.iter().enumerate() {
            let parameters = parameters.iter().map(|(direction, Variable { name, ty, .. })| {
                format!("{}{ty} {name}", ["", "out ", "inout "][*direction as usize])
            });
            writeln!(f, "{result} f{number}({}) {}\n", listed(parameters), block(body))?;
        }
        writeln!(f, "void body() {}\n", block(&self.main))?;
        writeln!(f, "void mainImage(out vec4 colour, vec2 at) {{")?;
        writeln!(
            f,
            "    column = int(at.x);\n    body();\n    colour = vec4(sum & 0xffffu, sum >> 16, 0, 1);\n}}"
        )
    }
}
