//! Where a thread stopped, in the terms of the language that its program was written in.

use super::Thread;
use crate::program::diagnostic::Location;
use crate::program::link::Unit;
use crate::program::semantics::replaces_target;
use crate::program::{FunctionSymbol, Name, Opcode, Symbols};

const LISTED_VARIABLES: usize = 8;
const LISTED_CALLS: usize = 8;

pub(super) struct Backtrace {
    /// The instruction to blame.
    pub index: usize,
    /// The values of the variables involved, then the open calls, innermost first.
    pub notes: Vec<String>,
}

impl Backtrace {
    pub fn of(thread: &Thread, unit: &Unit) -> Self {
        match &unit.code.symbols {
            Some(symbols) => Self::by_symbols(thread, unit, symbols),
            None => Self::by_instructions(thread, unit),
        }
    }

    fn new(
        index: usize,
        variables: impl Iterator<Item = String>,
        calls: impl ExactSizeIterator<Item = String>,
    ) -> Self {
        let unlisted = calls.len().saturating_sub(LISTED_CALLS);
        let mut notes = Vec::from_iter(variables.take(LISTED_VARIABLES).chain(calls.take(LISTED_CALLS)));
        if unlisted > 0 {
            notes.push(format!("and {unlisted} more calls"));
        }
        Self { index, notes }
    }

    /// For a language whose names are those of its code.
    fn by_instructions(thread: &Thread, unit: &Unit) -> Self {
        let instruction = unit.code.instructions.get(thread.next).filter(|step| step.opcode != Opcode::Fail);
        let names = instruction.into_iter().flat_map(|step| step.names().skip(replaces_target(step).into()));
        let variables = distinct(names).filter_map(|name| {
            let value = thread.variables.read(name)?.brief();
            Some(format!("{}{} = {value}", unit.sources.terms.sigil, unit.code.names[name]))
        });
        let calls = thread.calls.iter().rev().map(|call| {
            called_from(unit.function_name(unit.code.instructions[call.site].label), call.site, unit)
        });
        Self::new(thread.next, variables, calls)
    }

    /// For generated code. The outermost call is of the code that sets the globals and calls the entry point.
    fn by_symbols(thread: &Thread, unit: &Unit, symbols: &Symbols) -> Self {
        let callee = |site: usize| symbols.functions.get(&unit.code.instructions[site].label?);
        // A built-in function has no lines of its own, so its caller is to blame.
        let (mut index, mut frame, mut calls) = (thread.next, thread.base, &thread.calls[..]);
        while let [outer @ .., call] = calls
            && !outer.is_empty()
            && callee(call.site).is_none()
        {
            (index, frame, calls) = (call.site, call.caller_base, outer);
        }

        let function = calls.last().and_then(|call| callee(call.site));
        let variables = distinct(statement_names(unit, index)).filter_map(|name| {
            let local = function.and_then(|function| function.locals.iter().find(|local| local.name == name));
            let (symbol, value) = match local {
                Some(local) => (local, thread.variables.in_frame(name, frame)?),
                None => (symbols.globals.iter().find(|it| it.name == name)?, thread.variables.global(name)?),
            };
            Some(symbol.show(&value))
        });

        let mut notes = Vec::new();
        for call in calls.iter().rev() {
            let Some(FunctionSymbol { name, .. }) = callee(call.site) else { continue };
            let is_entry = unit.location(call.site) == unit.location(calls[0].site);
            notes.push(if is_entry { format!("in `{name}`") } else { called_from(name, call.site, unit) });
        }
        Self::new(index, variables, notes.into_iter())
    }
}

fn called_from(function: &str, site: usize, unit: &Unit) -> String {
    format!("in `{function}`, called from {}", unit.sources.describe(unit.location(site)))
}

fn distinct(names: impl IntoIterator<Item = Name>) -> impl Iterator<Item = Name> {
    let mut seen = rustc_hash::FxHashSet::default();
    names.into_iter().filter(move |&name| seen.insert(name))
}

/// The names in the loop that ends at `index`, with those of its first line first, or else in the call there.
fn statement_names(unit: &Unit, index: usize) -> Vec<Name> {
    let Some(last) = unit.code.instructions.get(index) else { return Vec::new() };
    let so_far = &unit.code.instructions[..=index];
    let start = match last.label.map(|label| unit.code.destination(label)) {
        Some(top) if last.opcode != Opcode::Call && top <= index => top,
        _ => {
            // The code for a call's arguments comes before it, and their text after it.
            let is_argument = |at: Location| at.file == last.location.file && at >= last.location;
            so_far.iter().rposition(|step| !is_argument(step.location)).map_or(0, |before| before + 1)
        }
    };
    let mut statement = Vec::from_iter(&so_far[start..]);
    statement.sort_by_key(|step| step.location.line != last.location.line);
    statement.into_iter().flat_map(|step| step.names()).collect()
}
