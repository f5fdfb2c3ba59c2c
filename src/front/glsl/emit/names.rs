//! Tetra names for GLSL's variables.
//!
//! A function's write goes to a global of the same name if there is one, and a function has one frame for
//! all its blocks. So a local differs from every global and from every other local of its function.

use rustc_hash::FxHashMap;

use super::{Emitter, Unit};
use crate::front::glsl::parse::RENDERER_GLOBALS;
use crate::front::glsl::tree::{Module, Storage, Variable};
use crate::front::glsl::types::{Leaves, Type};
use crate::program::Name;

/// Names that are a stem and a number, which the generated code keeps for itself.
#[derive(Clone, Copy)]
pub enum Series {
    Temporary,
    Argument,
    /// The fields of a returned struct.
    Result,
}

const STEMS: [&str; 3] = ["_", "arg", "result"];

/// A field's name is cut to this, since deep structs would otherwise spell their path out thousands of times.
const LONGEST_FIELD_NAME: usize = 64;

/// The names in use, each with the last number that was tried after it.
type Taken = FxHashMap<String, u32>;

#[derive(Default)]
pub struct Names {
    globals: Taken,
    locals: Taken,
    /// By id, the index in [`Module::globals`] and the spelling of each global not yet mentioned.
    unmentioned: FxHashMap<usize, (usize, Leaves<String>)>,
    /// By id. Empty until the variable is mentioned.
    variables: Vec<Leaves<Name>>,
    series: [Vec<Name>; 3],
    temporaries_in_use: usize,
}

impl Names {
    pub fn new(module: &Module) -> Self {
        let mut names = Self { variables: vec![Leaves::new(); module.variable_count], ..Self::default() };
        // Uniforms choose first, because the user sets them by name.
        let (uniforms, others): (Vec<_>, Vec<_>) = module
            .globals
            .iter()
            .enumerate()
            .partition(|(_, global)| global.variable.storage == Storage::Uniform);
        for (index, global) in uniforms.into_iter().chain(others) {
            let spelling = names.spell(global.variable.name, global.variable.ty);
            names.unmentioned.insert(global.variable.id, (index, spelling));
        }
        names.globals = std::mem::take(&mut names.locals);
        names
    }

    pub fn begin_function(&mut self) {
        self.locals = Taken::default();
    }

    pub fn release_temporaries(&mut self) {
        self.temporaries_in_use = 0;
    }

    fn spell(&mut self, stem: &str, ty: Type) -> Leaves<String> {
        match ty {
            Type::Struct(definition) => {
                let fields =
                    definition.fields.iter().map(|field| (format!("{stem}_{}", field.name), field.ty));
                fields
                    .flat_map(|(stem, ty)| self.spell(&stem[..stem.len().min(LONGEST_FIELD_NAME)], ty))
                    .collect()
            }
            Type::Array(element, _) => self.spell(stem, *element),
            _ => [self.unique(stem)].into(),
        }
    }

    fn unique(&mut self, stem: &str) -> String {
        let mut text = stem.to_owned();
        while self.locals.contains_key(&text) || self.globals.contains_key(&text) || is_reserved(&text) {
            let number = self.locals.entry(stem.to_owned()).or_insert(1);
            *number += 1;
            text = format!("{stem}_{number}");
        }
        self.locals.insert(text.clone(), 1);
        text
    }
}

fn is_reserved(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.len() < name.len() && STEMS.contains(&stem)
        || name == "retval"
        || RENDERER_GLOBALS.iter().any(|(global, _)| *global == name)
}

impl Emitter<'_> {
    /// The name of each of a variable's leaves. A global's first mention asks for its initialisation.
    pub(super) fn variable(&mut self, variable: &Variable) -> Leaves<Name> {
        if self.names.variables[variable.id].is_empty() {
            let spelling = match self.names.unmentioned.remove(&variable.id) {
                Some((index, spelling)) => {
                    self.wanted.extend((variable.storage == Storage::Global).then_some(Unit::Global(index)));
                    spelling
                }
                None if variable.storage == Storage::Renderer => [variable.name.to_owned()].into(),
                None => self.names.spell(variable.name, variable.ty),
            };
            let names: Leaves<Name> = spelling.iter().map(|text| self.builder.name(text)).collect();
            self.record_variable(variable, &names);
            self.names.variables[variable.id] = names;
        }
        self.names.variables[variable.id].clone()
    }

    /// A name that no variable of the current function has, and no global.
    pub(super) fn spare_name(&mut self, stem: &str) -> Name {
        let taken = self.names.globals.contains_key(stem) || self.names.locals.contains_key(stem);
        let text = if taken { self.names.unique(stem) } else { stem.to_owned() };
        self.builder.name(&text)
    }

    pub(super) fn numbered(&mut self, series: Series, number: usize) -> Name {
        let known = &mut self.names.series[series as usize];
        while known.len() <= number {
            known.push(self.builder.name(&format!("{}{}", STEMS[series as usize], known.len())));
        }
        known[number]
    }

    pub(super) fn temporary(&mut self) -> Name {
        self.names.temporaries_in_use += 1;
        let name = self.numbered(Series::Temporary, self.names.temporaries_in_use - 1);
        self.listing.begin_life(name);
        name
    }
}
