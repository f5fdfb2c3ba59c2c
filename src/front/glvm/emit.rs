//! The operand stack becomes Tetra's value stack, and the whole program a function, so that it can `RET`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::parse::{Instruction, Listing};
use crate::front::translation::Names;
use crate::program::{CodeBuilder, Label, Name, Opcode};

/// The names that this translation uses, and those that would make the program a shader.
const RESERVED: [&str; 5] = ["left", "right", "retval", "fragCoord", "rayDir"];

/// Reversing a deeper stack takes recursion, which the JIT does not compile where the value stack is used.
const PRINTED_PER_CALL: usize = 8;

pub(super) fn emit(listing: &Listing, code: &mut CodeBuilder) {
    let Some(&(first, _)) = listing.instructions.first() else { return };
    let mut label_names = Names::avoiding([]);
    let labels: Vec<Label> =
        listing.labels.iter().map(|(text, _)| code.label(&label_names.fresh(text))).collect();
    let start = match listing.labels.first() {
        Some((_, 0)) => labels[0],
        _ => code.fresh_label("start"),
    };
    let end = code.fresh_label("end");
    code.location = first;
    code.jump(Opcode::Call, [], start);
    code.jump(Opcode::Jmp, [], end);
    if labels.first() != Some(&start) {
        code.place(start);
    }

    let variables = variables(listing, code);
    let mut declarations = declarations(listing, &variables);
    let mut unplaced = listing.labels.iter().zip(&labels).peekable();
    for (position, (location, instruction)) in listing.instructions.iter().enumerate() {
        code.location = *location;
        while let Some((_, &label)) = unplaced.next_if(|((_, at), _)| *at == position) {
            code.place(label);
        }
        if let Some(names) = declarations.remove(&position) {
            code.perform(Opcode::Decl, names.into_iter().map(Into::into));
        }
        emit_instruction(instruction, &labels, &variables, code);
    }
    unplaced.for_each(|(_, &label)| code.place(label));
    code.place(end);
    print_stack(code);
}

fn emit_instruction(
    instruction: &Instruction,
    labels: &[Label],
    variables: &Variables,
    code: &mut CodeBuilder,
) {
    let combine = |opcode, code: &mut CodeBuilder| {
        let (left, right) = (code.name("left"), code.name("right"));
        code.assign(Opcode::Pop, right, []);
        code.assign(Opcode::Pop, left, []);
        code.assign(opcode, left, [right.into()]);
        left
    };
    match *instruction {
        Instruction::Nothing => code.perform(Opcode::Nop, []),
        Instruction::Push(ref literal) => code.perform(Opcode::Push, [literal.clone().into()]),
        Instruction::Call(label) => code.jump(Opcode::Call, [], labels[label]),
        Instruction::Return => code.perform(Opcode::Ret, []),
        Instruction::Set(ref name) => code.assign(Opcode::Pop, variables[name.as_str()], []),
        Instruction::Get(ref name) => code.perform(Opcode::Push, [variables[name.as_str()].into()]),
        Instruction::Arithmetic(opcode) => {
            let result = combine(opcode, code);
            code.perform(Opcode::Push, [result.into()]);
        }
        Instruction::Jump { label, if_same: None } => code.jump(Opcode::Jmp, [], labels[label]),
        Instruction::Jump { label, if_same: Some(wanted) } => {
            let same = combine(Opcode::Same, code);
            code.jump(if wanted { Opcode::Jmpnz } else { Opcode::Jmpz }, [same.into()], labels[label]);
        }
    }
}

type Variables<'a> = FxHashMap<&'a str, Name>;

fn name_in(instruction: &Instruction) -> Option<&str> {
    match instruction {
        Instruction::Set(name) | Instruction::Get(name) => Some(name),
        _ => None,
    }
}

fn variables<'a>(listing: &'a Listing, code: &mut CodeBuilder) -> Variables<'a> {
    let (mut variables, mut names) = (Variables::default(), Names::avoiding(RESERVED));
    for text in listing.instructions.iter().filter_map(|(_, instruction)| name_in(instruction)) {
        // A shader's other inputs are all named like `iTime`.
        let suffix = if matches!(text.as_bytes(), [b'i', b'A'..=b'Z', ..]) { "_" } else { "" };
        variables.entry(text).or_insert_with(|| code.name(&names.fresh(&format!("{text}{suffix}"))));
    }
    variables
}

/// The names to declare before each instruction, so that a read never reaches a caller's frame.
///
/// A function declares its names as it starts. One that another function jumps into declares them at each use.
fn declarations(listing: &Listing, variables: &Variables) -> FxHashMap<usize, Vec<Name>> {
    let instructions = || listing.instructions.iter().map(|(_, instruction)| instruction).enumerate();
    let mut starts = vec![0];
    starts.extend(instructions().filter_map(|(_, instruction)| match *instruction {
        Instruction::Call(label) => Some(listing.labels[label].1),
        _ => None,
    }));
    starts.sort_unstable();
    let function_of = |position| starts[starts.partition_point(|&start| start <= position) - 1];

    let mut jumped_into = FxHashSet::default();
    for (position, instruction) in instructions() {
        if let Instruction::Jump { label, .. } = *instruction {
            let destination = listing.labels[label].1;
            let function = function_of(destination);
            if function != function_of(position) && function != destination {
                jumped_into.insert(function);
            }
        }
    }

    let (mut declarations, mut seen) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
    for (position, text) in instructions().filter_map(|(at, instruction)| Some((at, name_in(instruction)?))) {
        let function = function_of(position);
        let place = if jumped_into.contains(&function) { position } else { function };
        if seen.insert((place, text)) {
            declarations.entry(place).or_default().push(variables[text]);
        }
    }
    declarations
}

/// Prints the stack, bottom first, and ends the run.
fn print_stack(code: &mut CodeBuilder) {
    let (function, depth) = (code.fresh_label("print_stack"), code.name("depth"));
    code.jump(Opcode::Call, [], function);
    code.perform(Opcode::Halt, []);
    code.place(function);
    let jump_if_empty = |code: &mut CodeBuilder| {
        let label = code.fresh_label("emptied");
        code.assign(Opcode::Depth, depth, []);
        code.jump(Opcode::Jmpz, [depth.into()], label);
        label
    };
    let (done, mut popped) = (jump_if_empty(code), Vec::new());
    for number in 1..=PRINTED_PER_CALL {
        let value = code.name(&format!("value_{number}"));
        code.assign(Opcode::Pop, value, []);
        popped.push((value, jump_if_empty(code)));
    }
    code.jump(Opcode::Call, [], function);
    for (value, label) in popped.into_iter().rev() {
        code.place(label);
        code.perform(Opcode::Echo, [value.into()]);
    }
    code.place(done);
    code.perform(Opcode::Ret, []);
}
