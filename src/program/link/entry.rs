//! The rule that the renderer calls `main`, made into plain code so that no engine need know it.

use smallvec::{SmallVec, smallvec};

use super::intern;
use crate::program::{Code, Instruction, Label, Opcode};

pub(crate) fn uncalled_main(code: &Code) -> Option<Label> {
    let main = code.find_label("main")?;
    let calls_main = |step: &Instruction| step.opcode == Opcode::Call && step.label == Some(main);
    (!code.instructions.iter().any(calls_main)).then_some(main)
}

/// Makes the root code call an uncalled `main` where it would halt or reach it.
///
/// A function may share instructions with the root code, and there they keep their meaning. So the
/// result is an altered copy for the root, then the call, then the original for functions.
pub(super) fn call_main(code: &mut Code) {
    let Some(main) = uncalled_main(code) else { return };
    let (original, main_start) = (std::mem::take(&mut code.instructions), code.destination(main));
    let location = original.get(main_start).or(original.last()).map(|step| step.location).unwrap_or_default();
    let bare =
        |opcode, label| Instruction { opcode, target: None, sources: SmallVec::new(), label, location };
    let (fragment, argument) = (intern(code, "fragCoord"), intern(code, "arg0"));
    let call = [
        Instruction {
            target: Some(argument.into()),
            sources: smallvec![fragment.into()],
            ..bare(Opcode::Ld, None)
        },
        bare(Opcode::Call, Some(main)),
        bare(Opcode::Halt, None),
    ];

    let root_labels: Vec<Label> =
        code.labels.clone().into_iter().map(|(_, label)| code.labels.push(label)).collect();
    for (_, position) in code.labels.values_mut().take(root_labels.len()) {
        *position += original.len() + call.len();
    }
    let root_end = code.labels.push(("main".into(), original.len()));
    for (index, mut step) in original.iter().cloned().enumerate() {
        if step.opcode == Opcode::Halt || index == main_start {
            step = bare(Opcode::Jmp, Some(root_end));
        } else if step.opcode != Opcode::Call {
            step.label = step.label.map(|label| root_labels[label.as_u32() as usize]);
        }
        code.instructions.push(step);
    }
    code.instructions.extend(call.into_iter().chain(original));
}
