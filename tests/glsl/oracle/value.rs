//! Values, and what GLSL's operators and functions make of them.

use super::tree::{Scalar, Type};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Int(i32),
    Uint(u32),
    /// Always a whole number.
    Float(i64),
    /// A vector's elements, a matrix's columns, an array's elements or a struct's fields.
    List(Vec<Value>),
}

use Value::*;

/// A float this large may have been rounded, even as part of a sum of four.
const INEXACT: i64 = 1 << 22;

impl Value {
    pub fn zero(ty: &Type) -> Self {
        match *ty {
            Type::Vector(scalar, 1) => Int(0).to(scalar),
            _ => List(ty.parts().iter().map(Self::zero).collect()),
        }
    }

    /// A scalar as a number.
    pub fn number(&self) -> i64 {
        match *self {
            Bool(value) => value.into(),
            Int(value) => value.into(),
            Uint(value) => value.into(),
            Float(value) => value,
            List(_) => panic!("{self:?} is not a scalar"),
        }
    }

    pub fn parts(&self) -> &[Value] {
        match self {
            List(parts) => parts,
            scalar => std::slice::from_ref(scalar),
        }
    }

    /// A scalar stands for itself in every position.
    fn part(&self, index: usize) -> &Value {
        &self.parts()[index % self.parts().len()]
    }

    fn scalars(&self) -> Vec<Value> {
        match self {
            List(parts) => parts.iter().flat_map(Self::scalars).collect(),
            scalar => vec![scalar.clone()],
        }
    }

    fn to(&self, scalar: Scalar) -> Self {
        match scalar {
            Scalar::Bool => Bool(self.number() != 0),
            Scalar::Int => Int(self.number() as i32),
            Scalar::Uint => Uint(self.number() as u32),
            Scalar::Float => Float(self.number()),
        }
    }

    /// `number` as a scalar of this one's kind. `None` if a float cannot be trusted to hold it.
    fn like(&self, number: i64) -> Option<Self> {
        Some(match self {
            Int(_) => Int(number as i32),
            Uint(_) => Uint(number as u32),
            Float(_) if number.abs() >= INEXACT => return None,
            _ => Float(number),
        })
    }
}

pub fn vector(mut elements: Vec<Value>) -> Value {
    if elements.len() == 1 { elements.remove(0) } else { List(elements) }
}

pub fn construct(ty: &Type, arguments: Vec<Value>) -> Value {
    let all = List(arguments);
    let scalars = all.scalars();
    match *ty {
        Type::Vector(scalar, length) => {
            vector((0..length).map(|n| scalars[n % scalars.len()].to(scalar)).collect())
        }
        Type::Matrix(columns, rows) => {
            let entry = |column: usize, row: usize| match &scalars[..] {
                [diagonal] => Float(if column == row { diagonal.number() } else { 0 }),
                _ => scalars[column * rows + row].to(Scalar::Float),
            };
            List((0..columns).map(|column| List((0..rows).map(|row| entry(column, row)).collect())).collect())
        }
        Type::Array(..) | Type::Struct(..) => all,
    }
}

/// An operator or a function that works element by element.
pub fn elementwise(name: &str, operands: &[&Value]) -> Option<Value> {
    if let Some(List(parts)) = operands.iter().find(|operand| matches!(operand, List(_))) {
        let part =
            |index| elementwise(name, &Vec::from_iter(operands.iter().map(|operand| operand.part(index))));
        return (0..parts.len()).map(part).collect::<Option<_>>().map(List);
    }
    let numbers: Vec<i64> = operands.iter().map(|operand| operand.number()).collect();
    let number = match (name, &numbers[..]) {
        ("!" | "not", &[a]) => return Some(Bool(a == 0)),
        ("<" | "lessThan", &[a, b]) => return Some(Bool(a < b)),
        ("<=" | "lessThanEqual", &[a, b]) => return Some(Bool(a <= b)),
        (">" | "greaterThan", &[a, b]) => return Some(Bool(a > b)),
        (">=" | "greaterThanEqual", &[a, b]) => return Some(Bool(a >= b)),
        ("equal", &[a, b]) => return Some(Bool(a == b)),
        ("^^" | "notEqual", &[a, b]) => return Some(Bool(a != b)),
        ("mix", &[_, _, choice]) => return Some(operands[choice as usize].clone()),
        ("-", &[a]) => -a,
        ("~", &[a]) => !a,
        ("abs", &[a]) => a.abs(),
        ("sign", &[a]) => a.signum(),
        ("+", &[a, b]) => a + b,
        ("-", &[a, b]) => a - b,
        ("*", &[a, b]) => a.wrapping_mul(b),
        ("/", &[a, b]) => a / b,
        ("%", &[a, b]) => a % b,
        ("mod", &[a, b]) => a.rem_euclid(b),
        ("&", &[a, b]) => a & b,
        ("|", &[a, b]) => a | b,
        ("^", &[a, b]) => a ^ b,
        ("<<", &[a, b]) => a << b,
        (">>", &[a, b]) => a >> b,
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("step", &[edge, x]) => (x >= edge).into(),
        _ => panic!("there is no `{name}` for {numbers:?}"),
    };
    operands[0].like(number)
}

pub fn builtin(name: &str, arguments: &[Value]) -> Option<Value> {
    match (name, arguments) {
        ("any", [flags]) => Some(Bool(flags.parts().contains(&Bool(true)))),
        ("all", [flags]) => Some(Bool(!flags.parts().contains(&Bool(false)))),
        ("dot", [a, b]) => dot(a, b),
        ("transpose", [matrix]) => Some(transpose(matrix)),
        _ => elementwise(name, &Vec::from_iter(arguments)),
    }
}

fn dot(a: &Value, b: &Value) -> Option<Value> {
    Float(0).like(elementwise("*", &[a, b])?.parts().iter().map(Value::number).sum())
}

fn transpose(matrix: &Value) -> Value {
    let row = |row| List(matrix.parts().iter().map(|column| column.part(row).clone()).collect());
    List((0..matrix.part(0).parts().len()).map(row).collect())
}

pub fn product(left: &Value, right: &Value) -> Option<Value> {
    let is_matrix = |value: &Value| matches!(value.part(0), List(_));
    let parts: Option<_> = match (is_matrix(left), is_matrix(right)) {
        (true, true) => right.parts().iter().map(|column| product(left, column)).collect(),
        (true, false) => transpose(left).parts().iter().map(|row| dot(row, right)).collect(),
        (false, _) => right.parts().iter().map(|column| dot(left, column)).collect(),
    };
    parts.map(List)
}
