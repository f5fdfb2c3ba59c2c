//! Making an expression of a given type, whose result GLSL or docs/glsl.md defines.

use super::statement::Generator;
use super::tree::{BOOL, COLUMN, Direction, Expr, INT, Scalar, Type, UINT};
use super::value::Value;

impl Generator {
    /// Operators nest at most `depth` deep.
    pub fn expression(&mut self, ty: &Type, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(ty) };
        let made = match self.random.u8(..20) {
            0..3 => self.place(ty, depth, false),
            3..5 => Some(self.constructor(ty, depth)),
            5 => {
                let parts = [&BOOL, ty, ty].map(|ty| self.expression(ty, depth));
                Some(Expr::Conditional(parts.into()))
            }
            6..8 => self.part_of_value(ty, depth),
            8..13 if self.needs_constant => None,
            8..10 => self.assignment(ty, depth),
            10..12 => self.call(Some(ty), depth),
            12 if self.percent(50) => {
                Some(Expr::binary(",", self.effect_within(depth), self.expression(ty, depth)))
            }
            _ => None,
        };
        made.or_else(|| self.operation(ty, depth)).unwrap_or_else(|| self.leaf(ty))
    }

    /// An expression to stand as a statement.
    pub fn effect(&mut self) -> Expr {
        self.effect_within(2)
    }

    fn effect_within(&mut self, depth: usize) -> Expr {
        let ty = self.common_type();
        let call = if self.percent(25) { self.call(None, depth) } else { None };
        call.or_else(|| self.assignment(&ty, depth)).unwrap_or_else(|| self.expression(&ty, depth))
    }

    fn leaf(&mut self, ty: &Type) -> Expr {
        if self.percent(75)
            && let Some(place) = self.place(ty, 0, false)
        {
            return place;
        }
        let Type::Vector(scalar, 1) = *ty else {
            return Expr::Construct(ty.clone(), ty.parts().iter().map(|part| self.leaf(part)).collect());
        };
        if !self.needs_constant && self.percent(30) {
            return Expr::binary("&", Expr::Variable(COLUMN), Expr::int(self.random.usize(1..8)))
                .converted(ty.clone());
        }
        let bits = match self.random.u8(..10) {
            0 => self.random.i32(..),
            1 => self.pick(&[i32::MIN, i32::MAX, 1 << 24 | 1]),
            _ => self.random.i32(-4..10),
        };
        Expr::Literal(match scalar {
            Scalar::Bool => Value::Bool(bits % 2 == 0),
            Scalar::Int => Value::Int(bits),
            Scalar::Uint => Value::Uint(bits as u32),
            Scalar::Float => Value::Float((bits % 10).into()),
        })
    }

    /// A variable, or a part of one.
    fn place(&mut self, ty: &Type, depth: usize, to_write: bool) -> Option<Expr> {
        let mut candidates = Vec::new();
        for it in self.visible() {
            if it.variable.ty.holds(ty)
                && (it.is_writable || !to_write)
                && (it.is_const || !self.needs_constant)
            {
                candidates.push(it.variable.clone());
            }
        }
        let variable = self.random.choice(candidates)?;
        Some(self.descend(Expr::Variable(variable.clone()), &variable.ty, ty, depth, to_write))
    }

    /// A part of what some operator, constructor or call gives.
    fn part_of_value(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let whole = (0..4).map(|_| self.common_type()).find(|whole| whole != ty && whole.holds(ty))?;
        let base = self.expression(&whole, depth);
        Some(self.descend(base, &whole, ty, depth, false))
    }

    /// Adds fields, indices and swizzles to `base`, of type `from`, until it has the type `wanted`.
    fn descend(&mut self, base: Expr, from: &Type, wanted: &Type, depth: usize, to_write: bool) -> Expr {
        if let (&Type::Vector(scalar, length @ 2..), &Type::Vector(_, fewest)) = (from, wanted)
            && (fewest > 1 && fewest < length || self.percent(40))
        {
            let count = if self.percent(70) { fewest } else { self.random.usize(fewest..=length) };
            let mut elements: Vec<_> = (0..length).collect();
            self.random.shuffle(&mut elements);
            elements.truncate(count);
            if !to_write && self.percent(30) {
                elements[0] = self.random.usize(..length);
            }
            let swizzle = Expr::Swizzle(base.into(), elements);
            return self.descend(swizzle, &Type::Vector(scalar, count), wanted, depth, to_write);
        } else if from == wanted {
            return base;
        }
        let parts = from.parts();
        let number = self.pick(&Vec::from_iter((0..parts.len()).filter(|&n| parts[n].holds(wanted))));
        let part = if matches!(from, Type::Struct(..)) || self.percent(40) {
            base.part(from, number)
        } else {
            let any = if depth == 0 && !self.needs_constant {
                Expr::Variable(COLUMN)
            } else {
                self.any_index(depth)
            };
            let index = Expr::binary("%", any.converted(UINT), Expr::uint(parts.len()));
            Expr::Index(base.into(), if self.percent(50) { index } else { index.converted(INT) }.into())
        };
        self.descend(part, &parts[number], wanted, depth, to_write)
    }

    fn any_index(&mut self, depth: usize) -> Expr {
        match depth {
            0 => Expr::int(self.random.usize(..8)),
            _ => self.expression(&INT, depth - 1),
        }
    }

    fn constructor(&mut self, ty: &Type, depth: usize) -> Expr {
        let scalar = match *ty {
            Type::Vector(scalar, _) => scalar,
            Type::Matrix(..) => Scalar::Float,
            _ => return self.aggregate(ty, depth),
        };
        let mut arguments = Vec::new();
        let mut missing = if self.percent(15) { 1 } else { ty.size() };
        while missing > 0 {
            // The last argument may have numbers to spare.
            let longest = if missing == 1 && arguments.is_empty() { 1 } else { 4 };
            let length = self.random.usize(1..=longest);
            arguments.push(self.convertible(scalar, length, depth));
            missing = missing.saturating_sub(length);
        }
        Expr::Construct(ty.clone(), arguments)
    }

    fn aggregate(&mut self, ty: &Type, depth: usize) -> Expr {
        Expr::Construct(ty.clone(), ty.parts().iter().map(|part| self.expression(part, depth)).collect())
    }

    /// A vector of any kind whose numbers a `wanted` holds exactly.
    fn convertible(&mut self, wanted: Scalar, length: usize, depth: usize) -> Expr {
        let from = self.pick(&[wanted, wanted, Scalar::Bool, Scalar::Int, Scalar::Uint, Scalar::Float]);
        let value = self.expression(&Type::Vector(from, length), depth);
        match (from, wanted) {
            (Scalar::Int, Scalar::Float) => Expr::binary("%", value, Expr::int(16)),
            (Scalar::Uint, Scalar::Float) => Expr::binary("&", value, Expr::uint(15)),
            (Scalar::Float, Scalar::Uint) => Expr::Builtin("abs", vec![value]),
            _ => value,
        }
    }

    fn assignment(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let target = self.place(ty, depth, true)?.into();
        let is_numeric =
            matches!(ty, Type::Matrix(..) | Type::Vector(Scalar::Int | Scalar::Uint | Scalar::Float, _));
        Some(match self.random.u8(..10) {
            0..2 if is_numeric => {
                Expr::Step { operator: self.pick(&["+", "-"]), is_prefix: self.percent(50), target }
            }
            2..6 if is_numeric => {
                let (operator, value) = self.right_side(ty, depth);
                Expr::Assign(operator, target, value.into())
            }
            _ => Expr::Assign("", target, self.expression(ty, depth).into()),
        })
    }

    /// A call of a function that gives `ty`, or of any.
    fn call(&mut self, ty: Option<&Type>, depth: usize) -> Option<Expr> {
        let functions = &self.shader.functions;
        let fitting = (0..functions.len()).filter(|&n| ty.is_none_or(|ty| functions[n].result.holds(ty)));
        let number = self.random.choice(Vec::from_iter(fitting))?;
        let (parameters, result) = (functions[number].parameters.clone(), functions[number].result.clone());
        let mut arguments = Vec::new();
        for (direction, parameter) in parameters {
            arguments.push(match direction {
                Direction::In => self.expression(&parameter.ty, depth),
                _ => self.place(&parameter.ty, depth, true)?,
            });
        }
        Some(self.descend(Expr::Call(number, arguments), &result, ty.unwrap_or(&result), depth, false))
    }

    /// An operator that keeps the numeric type `ty`, and what follows it.
    fn right_side(&mut self, ty: &Type, depth: usize) -> (&'static str, Expr) {
        let scalar = if let Type::Vector(scalar, _) = *ty { scalar } else { Scalar::Float };
        let operator = match scalar {
            Scalar::Float => self.pick(&["+", "-", "*"]),
            _ => self.pick(&["+", "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"]),
        };
        let is_scalar = self.percent(30) || operator == "*" && matches!(ty, Type::Matrix(..));
        let value = self.expression(&if is_scalar { Type::Vector(scalar, 1) } else { ty.clone() }, depth);
        let constant = if scalar == Scalar::Uint { Expr::uint } else { Expr::int };
        let value = match operator {
            "/" | "%" => Expr::binary("|", value, constant(1)),
            "<<" | ">>" => Expr::binary("&", value, constant(31)),
            "*" if scalar == Scalar::Float => {
                Expr::Builtin("mod", vec![value, Expr::Literal(Value::Float(4))])
            }
            _ => value,
        };
        (operator, value)
    }

    fn builtin(&mut self, names: &[&'static str], types: &[&Type], depth: usize) -> Expr {
        Expr::Builtin(self.pick(names), types.iter().map(|ty| self.expression(ty, depth)).collect())
    }

    /// `None` for a type that has no operators.
    fn operation(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let (floats, inner) = (|length| Type::Vector(Scalar::Float, length), self.random.usize(2..=3));
        let product = |this: &mut Self, left, right| {
            Expr::Product(this.expression(&left, depth).into(), this.expression(&right, depth).into())
        };
        Some(match (ty.clone(), self.random.u8(..10)) {
            (Type::Array(..) | Type::Struct(..), _) => return None,
            (Type::Vector(Scalar::Bool, length), _) => self.truth(length, depth),
            (Type::Matrix(columns, rows), 0..2) => {
                product(self, Type::Matrix(inner, rows), Type::Matrix(columns, inner))
            }
            (Type::Matrix(columns, rows), 2..=3) => {
                self.builtin(&["transpose"], &[&Type::Matrix(rows, columns)], depth)
            }
            (Type::Vector(Scalar::Float, 1), 0) => {
                self.builtin(&["dot"], &[&floats(inner), &floats(inner)], depth)
            }
            (Type::Vector(Scalar::Float, length @ 2..), 0) => {
                product(self, Type::Matrix(inner, length), floats(inner))
            }
            (Type::Vector(Scalar::Float, length @ 2..), 1) => {
                product(self, floats(inner), Type::Matrix(length, inner))
            }
            (Type::Vector(Scalar::Float, _), 2) => self.builtin(&["min", "max", "step"], &[ty, ty], depth),
            (Type::Vector(Scalar::Int | Scalar::Uint, _), 0) => {
                Expr::Unary("~", self.expression(ty, depth).into())
            }
            (Type::Vector(..), 2) => self.builtin(&["min", "max"], &[ty, ty], depth),
            (Type::Vector(Scalar::Int | Scalar::Float, _), 3) => self.builtin(&["abs", "sign"], &[ty], depth),
            (Type::Vector(_, length), 4) => {
                self.builtin(&["mix"], &[ty, ty, &Type::Vector(Scalar::Bool, length)], depth)
            }
            (_, 5) => Expr::Unary("-", self.expression(ty, depth).into()),
            _ => {
                let left = self.expression(ty, depth);
                let (operator, right) = self.right_side(ty, depth);
                Expr::binary(operator, left, right)
            }
        })
    }

    fn truth(&mut self, length: usize, depth: usize) -> Expr {
        let numbers = Type::Vector(self.pick(&[Scalar::Int, Scalar::Uint, Scalar::Float]), length);
        let (operators, ty): (&[_], _) = match (length, self.random.u8(..10)) {
            (2.., 0..2) => return self.builtin(&["not"], &[&Type::Vector(Scalar::Bool, length)], depth),
            (2.., _) => {
                let names =
                    ["lessThan", "lessThanEqual", "greaterThan", "greaterThanEqual", "equal", "notEqual"];
                return self.builtin(&names, &[&numbers, &numbers], depth);
            }
            (_, 0) => return Expr::Unary("!", self.expression(&BOOL, depth).into()),
            (_, 1) => {
                let flags = Type::Vector(Scalar::Bool, self.random.usize(2..=4));
                return self.builtin(&["any", "all"], &[&flags], depth);
            }
            (_, 2..4) => (&["==", "!="], self.common_type()),
            (_, 4..7) => (&["&&", "||", "^^"], BOOL),
            _ => (&["<", "<=", ">", ">="], numbers),
        };
        Expr::binary(self.pick(operators), self.expression(&ty, depth), self.expression(&ty, depth))
    }
}
