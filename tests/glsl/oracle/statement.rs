//! Making a shader: its types, variables, functions and statements.

use std::rc::Rc;

use super::tree::*;

/// Few, so that they often hide one another. Some are names that the emitted Tetra has its own use for.
const NAMES: [&str; 14] =
    ["a", "b", "c", "d", "e", "g", "a_2", "a_f0", "arg0", "arg1", "_0", "retval", "result0", "fragCoord"];

/// The most numbers in one variable.
const LARGEST: usize = 24;

pub struct Visible {
    pub variable: Variable,
    pub is_writable: bool,
    pub is_const: bool,
}

/// Where the statement being made stands.
#[derive(Clone, Default)]
struct Context {
    depth: usize,
    may_break: bool,
    may_continue: bool,
    result: Option<Type>,
}

pub struct Generator {
    pub random: fastrand::Rng,
    pub shader: Shader,
    /// Innermost last.
    scopes: Vec<Vec<Visible>>,
    /// Whether the expression being made must be constant.
    pub needs_constant: bool,
}

pub fn generate(seed: u64) -> Shader {
    let mut this = Generator {
        random: fastrand::Rng::with_seed(seed),
        shader: Shader { variable_count: 2, ..Shader::default() },
        scopes: vec![vec![Visible { variable: COLUMN, is_writable: false, is_const: false }]],
        needs_constant: false,
    };
    for number in 0..this.random.usize(1..=3) {
        let fields: Vec<_> = (0..this.random.usize(1..=3)).map(|_| this.any_type(LARGEST / 3)).collect();
        this.shader.structs.push(Type::Struct(number, fields.into()));
    }
    for _ in 0..this.random.usize(1..=4) {
        let global = this.declaration(true);
        this.shader.globals.push(global);
    }
    for _ in 0..this.random.usize(0..=3) {
        let function = this.function();
        this.shader.functions.push(function);
    }
    let mut main = vec![Statement::Block(this.block(8, &Context::default()))];
    for Visible { variable, .. } in &this.scopes[0] {
        observe(Expr::Variable(variable.clone()), &variable.ty, &mut main);
    }
    Shader { main, ..this.shader }
}

/// Adds every number of a variable's part to the checksum.
fn observe(place: Expr, ty: &Type, block: &mut Vec<Statement>) {
    for (number, part) in ty.parts().iter().enumerate() {
        observe(place.clone().part(ty, number), part, block);
    }
    if ty.parts().is_empty() {
        let sum = || Expr::Variable(CHECKSUM);
        let next =
            Expr::binary("+", Expr::binary("*", sum(), Expr::uint(31)), place.converted(INT).converted(UINT));
        block.push(Statement::Evaluate(Expr::Assign("", sum().into(), next.into())));
    }
}

impl Generator {
    pub fn percent(&mut self, chance: u8) -> bool {
        self.random.u8(..100) < chance
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    /// The variables that no other hides.
    pub fn visible(&self) -> Vec<&Visible> {
        let mut found: Vec<&Visible> = Vec::new();
        for candidate in self.scopes.iter().rev().flatten() {
            if found.iter().all(|inner| inner.variable.name != candidate.variable.name) {
                found.push(candidate);
            }
        }
        found
    }

    pub fn any_type(&mut self, largest: usize) -> Type {
        loop {
            let scalar = self.pick(&[Scalar::Int, Scalar::Int, Scalar::Uint, Scalar::Float, Scalar::Bool]);
            let ty = match self.random.u8(..10) {
                0..3 => Type::Vector(scalar, 1),
                3..5 => Type::Vector(scalar, self.random.usize(2..=4)),
                5 => Type::Matrix(self.random.usize(2..=3), self.random.usize(2..=3)),
                6..8 => Type::Array(Rc::new(self.any_type((largest / 2).max(1))), self.random.usize(1..=4)),
                _ if self.shader.structs.is_empty() => continue,
                _ => self.pick(&self.shader.structs.clone()),
            };
            if ty.size() <= largest {
                return ty;
            }
        }
    }

    /// A variable that is visible from now on.
    fn declare(&mut self, ty: Type, is_writable: bool, is_const: bool) -> Variable {
        let scope = self.scopes.last().unwrap();
        let free: Vec<_> =
            NAMES.into_iter().filter(|name| scope.iter().all(|it| it.variable.name != *name)).collect();
        let variable = Variable { id: self.shader.variable_count, name: self.pick(&free), ty };
        self.shader.variable_count += 1;
        self.scopes.last_mut().unwrap().push(Visible { variable: variable.clone(), is_writable, is_const });
        variable
    }

    fn declaration(&mut self, is_global: bool) -> Statement {
        let (ty, is_const) = (self.any_type(LARGEST), self.percent(15));
        self.needs_constant = is_const || is_global;
        let value = (is_const || self.percent(90)).then(|| self.expression(&ty, 3));
        self.needs_constant = false;
        let variable = self.declare(ty, !is_const, is_const);
        Statement::Declare { variable, value, is_const, in_braces: self.percent(30) }
    }

    fn function(&mut self) -> Function {
        self.scopes.push(Vec::new());
        let mut parameters = Vec::new();
        for _ in 0..self.random.usize(0..=3) {
            let direction = self.pick(&[
                Direction::In,
                Direction::In,
                Direction::Out,
                Direction::InOut,
                Direction::InOut,
            ]);
            let ty = self.common_type();
            parameters.push((direction, self.declare(ty, true, false)));
        }
        let result = self.common_type();
        let mut body =
            self.statements(4, &Context { depth: 1, result: Some(result.clone()), ..Context::default() });
        body.push(Statement::Return(self.expression(&result, 2)));
        self.scopes.pop();
        Function { parameters, result, body }
    }

    /// Mostly the type of some variable or of a part of one, so that calls find their arguments.
    pub fn common_type(&mut self) -> Type {
        let types: Vec<_> = self.visible().iter().map(|it| it.variable.ty.clone()).collect();
        let mut ty = if self.percent(80) { self.pick(&types) } else { self.any_type(LARGEST) };
        while !ty.parts().is_empty() && self.percent(45) {
            ty = self.pick(&ty.parts());
        }
        ty
    }

    fn block(&mut self, most: usize, context: &Context) -> Vec<Statement> {
        self.scopes.push(Vec::new());
        let statements = self.statements(most, &Context { depth: context.depth + 1, ..context.clone() });
        self.scopes.pop();
        statements
    }

    /// Statements in the current scope, after which its variables are observed.
    fn statements(&mut self, most: usize, context: &Context) -> Vec<Statement> {
        let mut block = Vec::new();
        for _ in 0..self.random.usize(most / 2..=most) {
            block.push(self.statement(context));
        }
        for Visible { variable, .. } in self.scopes.last().unwrap() {
            observe(Expr::Variable(variable.clone()), &variable.ty, &mut block);
        }
        block
    }

    fn statement(&mut self, context: &Context) -> Statement {
        match self.random.u8(..if context.depth < 4 { 20 } else { 13 }) {
            0..4 => self.declaration(false),
            4..11 => Statement::Evaluate(self.effect()),
            11..13 => match self.jump(context) {
                Some(jump) => Statement::If(self.expression(&BOOL, 2), vec![jump], Vec::new()),
                None => self.declaration(false),
            },
            13 => Statement::Block(self.block(2, context)),
            14..16 => {
                let (test, mut then) = (self.expression(&BOOL, 3), self.block(3, context));
                if self.percent(20) {
                    // The jump was made for the names outside the block, which those inside may hide.
                    then = [Statement::Block(then)].into_iter().chain(self.jump(context)).collect();
                }
                let otherwise = if self.percent(50) { self.block(2, context) } else { Vec::new() };
                Statement::If(test, then, otherwise)
            }
            16..19 => self.repeat(context),
            _ => self.switch(context),
        }
    }

    fn jump(&mut self, context: &Context) -> Option<Statement> {
        match self.random.u8(..3) {
            0 if context.may_continue => Some(Statement::Continue),
            0 | 1 if context.may_break => Some(Statement::Break),
            _ => Some(Statement::Return(self.expression(context.result.as_ref()?, 2))),
        }
    }

    fn repeat(&mut self, context: &Context) -> Statement {
        self.scopes.push(Vec::new());
        let (form, counter) =
            (self.pick(&[Loop::For, Loop::For, Loop::While, Loop::Do]), self.declare(INT, false, false));
        let mut count = Expr::Variable(counter.clone());
        if form != Loop::For {
            count = Expr::Step { operator: "+", is_prefix: self.percent(50), target: count.into() };
        }
        let limit = match self.percent(50) {
            true => Expr::int(self.random.usize(1..=4)),
            false => Expr::binary("&", self.expression(&INT, 1), Expr::int(3)),
        };
        let mut test = Expr::binary("<", count, limit);
        if self.percent(20) {
            test = Expr::binary("&&", test, self.expression(&BOOL, 2));
        }
        let body = self.block(3, &Context { may_break: true, may_continue: true, ..context.clone() });
        self.scopes.pop();
        Statement::Loop { form, counter, test, body }
    }

    fn switch(&mut self, context: &Context) -> Statement {
        let selector = Expr::binary("&", self.expression(&INT, 2), Expr::int(3));
        let mut labels = [None, Some(0), Some(1), Some(2), Some(3)];
        self.random.shuffle(&mut labels);
        let mut cases = Vec::new();
        for &label in &labels[..self.random.usize(1..=4)] {
            let mut body = self.block(2, &Context { may_break: true, ..context.clone() });
            if self.percent(60) {
                body.push(Statement::Break);
            }
            cases.push((label, body));
        }
        Statement::Switch(selector, cases)
    }
}
