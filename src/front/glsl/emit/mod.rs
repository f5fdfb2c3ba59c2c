//! From the typed tree to Tetra. Only what the entry point reaches is emitted.
//!
//! Each GLSL function becomes a Tetra function, which takes its arguments in `$arg0`, `$arg1`, … and hands
//! `out` parameters back there. The root declares the globals and calls `start`, which sets them and runs
//! the entry point.

mod arithmetic;
mod expression;
mod function;
mod listing;
mod names;
mod reference;
mod statement;
mod symbols;
mod value;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use self::listing::Listing;
use super::tree::{Direction, Module, Storage, Variable};
use super::types::{Leaves, Type};
use crate::program::diagnostic::{Error, Location, Sources};
use crate::program::{Code, CodeBuilder, Label, Name, Opcode, Symbols, UniformSymbol, VariableSymbol};

struct Emitter<'a> {
    module: &'a Module<'a>,
    arena: &'a Bump,
    /// Gives names and labels. Instructions reach it only at the end, once their order is known.
    builder: CodeBuilder,
    listing: Listing,
    names: names::Names,
    /// The functions and globals that have been mentioned but not yet emitted.
    wanted: Vec<Unit>,
    /// The label of each function that is called.
    labels: FxHashMap<usize, Label>,
    /// The calls that the current unit makes.
    calls: Vec<function::Call>,
    parameters: &'a [(&'a Variable<'a>, Direction)],
    exits: statement::Exits,
    /// The targets of the assignments being evaluated, innermost last.
    targets: Vec<reference::Reference>,
    symbols: Symbols,
    /// The locals that the current unit has mentioned.
    local_symbols: Vec<VariableSymbol>,
}

/// A piece of code that is emitted on its own, in the order in which the pieces finally stand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unit {
    /// The initialisation of one of [`Module::globals`].
    Global(usize),
    Entry,
    Function(usize),
}

pub fn run<'a>(module: &'a Module<'a>, sources: &Sources, arena: &'a Bump) -> Result<Code, Error> {
    let mut emitter = Emitter {
        module,
        arena,
        builder: CodeBuilder::default(),
        listing: Listing::default(),
        names: names::Names::new(module),
        wanted: vec![Unit::Entry],
        labels: FxHashMap::default(),
        calls: Vec::new(),
        parameters: &[],
        exits: statement::Exits::default(),
        targets: Vec::new(),
        symbols: Symbols::default(),
        local_symbols: Vec::new(),
    };
    emitter.builder.use_ieee();
    let start = emitter.builder.fresh_label("start");
    for global in &module.globals {
        if global.variable.storage == Storage::Uniform {
            emitter.uniform(global.variable, global.value.and_then(|value| value.constant));
        } else if global.value.is_some_and(|value| value.writes) {
            emitter.variable(global.variable);
        }
    }

    let (mut units, mut calls) = (Vec::new(), vec![Vec::new(); module.functions.len()]);
    while let Some(unit) = emitter.wanted.pop() {
        emitter.unit(unit);
        units.push((unit, std::mem::take(&mut emitter.listing)));
        if let Some(call) = emitter.calls.iter().find(|call| module.functions[call.callee].body.is_none()) {
            let name = module.functions[call.callee].name;
            return Err(sources.error(call.location, format!("`{name}` is declared but never defined")));
        }
        if let Some(refusal) =
            emitter.calls.iter().find_map(|call| module.functions[call.callee].refusal.as_ref())
        {
            return Err(refusal.clone());
        }
        match unit {
            Unit::Function(index) => calls[index] = std::mem::take(&mut emitter.calls),
            _ => emitter.calls.clear(),
        }
    }
    if let Some(call) = function::recursive_call(&calls) {
        let name = module.functions[call.callee].name;
        return Err(
            sources.error(call.location, format!("this call of `{name}` is recursive, which GLSL forbids"))
        );
    }

    units.sort_unstable_by_key(|&(unit, _)| unit);
    emitter.root(units.iter().map(|&(unit, _)| unit), start);
    units.into_iter().for_each(|(_, listing)| listing.add_to(&mut emitter.builder));
    let (symbols, sampler_names) = (Some(emitter.symbols.into()), module.sampler_names.clone());
    let mut code = Code { symbols, sampler_names, ..emitter.builder.finish(sources)? };
    forgive_unread_uniforms(&mut code);
    Ok(code)
}

/// A uniform needs no value if nothing reads it.
fn forgive_unread_uniforms(code: &mut Code) {
    if !code.uniforms.is_empty() {
        let read = FxHashSet::from_iter(code.instructions.iter().flat_map(|step| step.names()));
        let unread = code.uniforms.iter_mut().filter(|uniform| !read.contains(&uniform.name));
        unread.filter_map(|uniform| uniform.symbol.as_mut()).for_each(|symbol| symbol.missing = None);
    }
}

impl<'a> Emitter<'a> {
    fn unit(&mut self, unit: Unit) {
        self.local_symbols.clear();
        match unit {
            Unit::Global(index) => {
                let global = &self.module.globals[index];
                self.begin_statement(global.variable.location);
                self.initialise(global.variable, global.value.as_ref());
            }
            Unit::Entry => self.function_body(&[], Type::floats(4), self.module.entry),
            Unit::Function(index) => self.function(index),
        }
    }

    /// A function's write reaches a global only if the root has made it.
    fn root(&mut self, units: impl Iterator<Item = Unit>, start: Label) {
        for unit in units {
            if let Unit::Global(index) = unit {
                let variable = self.module.globals[index].variable;
                let names = self.variable(variable);
                self.builder.location = variable.location;
                self.builder.perform(Opcode::Decl, names.into_iter().map(Into::into));
            }
        }
        self.builder.location = self.module.entry_location;
        self.builder.jump(Opcode::Call, [], start);
        self.builder.perform(Opcode::Halt, []);
        self.builder.place(start);
    }

    fn uniform(&mut self, variable: &Variable, default: Option<&[u32]>) {
        let mut numbers: Leaves<Vec<u32>> = variable.ty.leaves().iter().map(|_| Vec::new()).collect();
        let zeros = vec![0; variable.ty.size() as usize];
        deal(variable.ty, default.unwrap_or(&zeros), &mut numbers);
        let (first, facts) = (self.symbols.globals.len(), &self.module.uniforms[&variable.id]);
        let names: Leaves<Name> = self.variable(variable);
        for ((name, leaf), numbers) in names.into_iter().zip(variable.ty.leaves()).zip(numbers) {
            let symbol =
                self.symbols.globals[first..].iter().find(|symbol| symbol.name == name).map(|symbol| {
                    let VariableSymbol { path, element_type, element_length, is_array, is_bool, .. } = symbol;
                    let suffix = if *is_array {
                        format!("[{}]", numbers.len() / element_length)
                    } else {
                        String::new()
                    };
                    UniformSymbol {
                        name: if path == variable.name { variable.name } else { self.builder.text_of(name) }
                            .to_owned(),
                        type_name: format!("{element_type}{suffix}"),
                        is_bool: *is_bool,
                        control: facts.control.clone(),
                        missing: facts.is_missing.then_some(variable.location),
                    }
                });
            let default = numbers.into_iter().map(|bits| value::literal(leaf.scalar, bits)).collect();
            self.builder.uniform(name, default, symbol);
        }
    }

    /// No temporary outlives its statement.
    fn begin_statement(&mut self, location: Location) {
        self.listing.location = location;
        self.names.release_temporaries();
    }
}

/// Deals a constant's numbers out to its leaves.
fn deal(ty: Type, numbers: &[u32], leaves: &mut [Vec<u32>]) {
    match ty {
        Type::Struct(definition) => {
            for field in definition.fields {
                let numbers = &numbers[field.offset as usize..][..field.ty.size() as usize];
                deal(field.ty, numbers, &mut leaves[field.first_leaf..]);
            }
        }
        Type::Array(element, _) => {
            numbers.chunks(element.size() as usize).for_each(|part| deal(*element, part, leaves))
        }
        _ => leaves[0].extend(numbers),
    }
}
