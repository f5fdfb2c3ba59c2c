//! Records the shader's own names and types, for its run-time errors.

use super::Emitter;
use crate::front::glsl::tree::{Function, Storage, Variable};
use crate::front::glsl::types::{Scalar, Type};
use crate::program::{FunctionSymbol, Label, Name, VariableSymbol};

/// The fields of a longer path are left out, since deep structs would spell it thousands of times.
const LONGEST_PATH: usize = 128;

impl Emitter<'_> {
    /// `names` are those of its leaves.
    pub(super) fn record_variable(&mut self, variable: &Variable, names: &[Name]) {
        let symbols = match variable.storage {
            Storage::Local => &mut self.local_symbols,
            Storage::Global | Storage::Uniform => &mut self.symbols.globals,
            // These have other names and types in GLSL, and the user knows their values.
            Storage::Renderer => return,
        };
        record_leaves(variable.name, variable.ty, false, names, symbols);
    }

    /// Gives the function the locals that were recorded while it was emitted.
    pub(super) fn record_function(&mut self, function: &Function, label: Label) {
        let locals = std::mem::take(&mut self.local_symbols);
        if !function.is_built_in {
            self.symbols.functions.insert(label, FunctionSymbol { name: function.name.into(), locals });
        }
    }
}

fn record_leaves(path: &str, ty: Type, is_array: bool, names: &[Name], symbols: &mut Vec<VariableSymbol>) {
    match ty {
        Type::Struct(definition) if path.len() < LONGEST_PATH => {
            for field in definition.fields {
                let path = format!("{path}.{}", field.name);
                record_leaves(&path, field.ty, is_array, &names[field.first_leaf..], symbols);
            }
        }
        Type::Array(element @ Type::Struct(_), _) => {
            record_leaves(&format!("{path}[]"), *element, true, names, symbols);
        }
        Type::Array(element, _) => record_leaves(path, *element, true, names, symbols),
        Type::Vector(..) | Type::Matrix { .. } => symbols.push(VariableSymbol {
            name: names[0],
            path: path.into(),
            element_type: ty.to_string(),
            element_length: ty.size() as usize,
            is_array,
            is_bool: ty.scalar() == Some(Scalar::Bool),
        }),
        _ => {}
    }
}
