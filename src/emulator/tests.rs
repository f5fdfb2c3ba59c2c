//! The emulator is held to this CPU on every instruction that both know, and refuses what it must.

use iced_x86::Code::{self, *};
use iced_x86::Register::{self, *};
use iced_x86::{Encoder, IcedError, Instruction, MemoryOperand};

use super::cpu::Cpu;

/// Three operands, then room for results.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
struct Memory([[u32; 16]; 4]);

fn row(number: i64) -> MemoryOperand {
    MemoryOperand::with_base_displ(RDI, 64 * number)
}

fn assemble(instructions: impl IntoIterator<Item = Result<Instruction, IcedError>>) -> Vec<u8> {
    let mut encoder = Encoder::new(64);
    for instruction in instructions.into_iter().chain([Ok(Instruction::with(Retnq))]) {
        encoder.encode(&instruction.unwrap(), 0).unwrap();
    }
    encoder.take_buffer()
}

fn emulated(code: &[u8], mut memory: Memory) -> Memory {
    // SAFETY: these tests' code stays within `memory`.
    unsafe { super::call(code, (&raw mut memory).expose_provenance()) };
    memory
}

fn masked(
    instruction: Result<Instruction, IcedError>,
    mask: Register,
    zeroing: bool,
) -> Result<Instruction, IcedError> {
    let mut instruction = instruction?;
    instruction.set_op_mask(mask);
    instruction.set_zeroing_masking(zeroing);
    Ok(instruction)
}

#[test]
fn a_mask_merges_zeroes_or_spares_memory() {
    let code = assemble([
        Instruction::with2(Mov_r32_imm32, EAX, 0x8005),
        Instruction::with2(VEX_Kmovw_kr_r32, K3, EAX),
        Instruction::with2(EVEX_Vmovaps_zmm_k1z_zmmm512, ZMM20, row(0)),
        masked(Instruction::with2(EVEX_Vmovaps_zmmm512_k1z_zmm, row(1), ZMM20), K3, false),
        masked(Instruction::with3(EVEX_Vpaddd_zmm_k1z_zmm_zmmm512b32, ZMM20, ZMM20, ZMM20), K3, false),
        Instruction::with2(EVEX_Vmovaps_zmmm512_k1z_zmm, row(2), ZMM20),
        masked(Instruction::with3(EVEX_Vpaddd_zmm_k1z_zmm_zmmm512b32, ZMM20, ZMM20, ZMM20), K3, true),
        Instruction::with2(EVEX_Vmovaps_zmmm512_k1z_zmm, row(3), ZMM20),
    ]);
    let lanes = |on, off| std::array::from_fn(|lane| if [0, 2, 15].contains(&lane) { on } else { off });
    let result = emulated(&code, Memory([[3; 16], [7; 16], [7; 16], [7; 16]]));
    assert_eq!(result, Memory([[3; 16], lanes(3, 7), lanes(6, 3), lanes(12, 0)]));
}

#[test]
#[should_panic(expected = "no arm for `vrcp14ps zmm0,zmm1`")]
fn an_unknown_instruction_is_named() {
    emulated(
        &assemble([Instruction::with2(EVEX_Vrcp14ps_zmm_k1z_zmmm512b32, ZMM0, ZMM1)]),
        Memory::default(),
    );
}

#[test]
#[should_panic(expected = "is not aligned")]
fn a_misaligned_move_is_refused() {
    let address = MemoryOperand::with_base_displ(RDI, 32);
    emulated(&assemble([Instruction::with2(EVEX_Vmovaps_zmm_k1z_zmmm512, ZMM0, address)]), Memory::default());
}

#[test]
#[should_panic(expected = "must preserve general register 3")]
fn a_clobbered_register_is_refused() {
    emulated(&assemble([Instruction::with2(Mov_r32_imm32, EBX, 1)]), Memory::default());
}

#[cfg(target_arch = "x86_64")]
mod against_this_cpu {
    use std::io::Write;

    use cranelift_jit::{JITBuilder, JITModule};
    use cranelift_module::{Module, default_libcall_names};
    use iced_x86::Mnemonic;

    use super::*;

    /// Runs `code` on the CPU and the emulator, on numbers that include every sort of edge.
    fn compare(what: &Instruction, code: &[u8], random: &mut fastrand::Rng) {
        let mut module = JITModule::new(JITBuilder::new(default_libcall_names()).unwrap());
        let id = module.declare_anonymous_function(&module.make_signature()).unwrap();
        module.define_function_bytes(id, 64, code, &[]).unwrap();
        module.finalize_definitions().unwrap();
        type Entry = extern "sysv64" fn(&mut Memory);
        // SAFETY: the code has this signature, and the CPU has its instructions.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(id)) };
        let edges = [0.0, -0.0, 0.5, -1.5, 2.5, 3e9, -3e9, 1e-40, f32::INFINITY, f32::NAN].map(f32::to_bits);
        for _ in 0..20 {
            let mut word = || match random.u8(..4) {
                0 => edges[random.usize(..edges.len())],
                1 => random.i32(-2..40) as u32,
                2 => (600.0 * random.f32() - 300.0).to_bits(),
                _ => random.u32(..),
            };
            let mut real = Memory([(); 4].map(|()| [(); 16].map(|()| word())));
            let (before, found) = (real, emulated(code, real));
            entry(&mut real);
            let is_float = format!("{:?}", what.mnemonic()).ends_with("ps");
            let is_nan = |word: u32| is_float && f32::from_bits(word).is_nan();
            let mut pairs = real.0.as_flattened().iter().zip(found.0.as_flattened());
            let agree = pairs.all(|(&a, &b)| a == b || is_nan(a) && is_nan(b));
            assert!(agree, "`{what}` on {before:x?}\ngives {real:x?}\nand not {found:x?}");
        }
        // SAFETY: `entry` is not used again.
        unsafe { module.free_memory() };
    }

    /// The instruction on the first of `registers` and as many more as it takes, if there is such a form.
    fn on_registers(code: Code, [a, b, c]: [Register; 3], byte: u32) -> Option<Instruction> {
        let name = format!("{code:?}");
        let operands =
            name.split('_').filter(|word| word.starts_with(['y', 'z', 'r']) || *word == "kr").count();
        let a = if name.contains("_kr_") { K1 } else { a };
        let instruction = match (operands, name.contains("imm8")) {
            (1, false) => Instruction::with1(code, a),
            (1, true) => Instruction::with2(code, a, byte & 127),
            (2, false) => Instruction::with2(code, a, b),
            (2, true) => Instruction::with3(code, a, b, byte & 127),
            (3, false) => Instruction::with3(code, a, b, c),
            (3, true) => Instruction::with4(code, a, b, c, byte),
            _ => return Option::None,
        };
        instruction.ok().filter(|instruction| Encoder::new(64).encode(instruction, 0).is_ok())
    }

    /// Gives how many forms were compared.
    fn compare_all(
        is_chosen: impl Fn(&str) -> bool,
        registers: [Register; 3],
        surround: impl Fn(Instruction) -> Vec<u8>,
    ) -> usize {
        let (mut random, mut count) = (fastrand::Rng::with_seed(1), 0);
        for code in Code::values().filter(|code| is_chosen(&format!("{code:?}"))) {
            let mut forms = Vec::from_iter(
                (0..16).chain([27, 49, 78, 141, 216]).filter_map(|byte| on_registers(code, registers, byte)),
            );
            forms.dedup();
            forms.retain(|form| Cpu::new().execute(form).is_some());
            forms.iter().for_each(|form| compare(form, &surround(*form), &mut random));
            count += usize::from(!forms.is_empty());
        }
        count
    }

    fn skip(what: &str) {
        _ = writeln!(std::io::stderr(), "skipped: this CPU has no {what} to hold the emulator to");
    }

    #[test]
    fn general_instructions_agree() {
        if !is_x86_feature_detected!("bmi1") {
            return skip("BMI1");
        }
        for (width, registers) in [("m32", [EAX, ECX, EDX]), ("m64", [RAX, RCX, RDX])] {
            let families = [
                "Add", "Sub", "Cmp_", "And", "Or", "Xor", "Test", "Neg", "Not", "Inc", "Dec", "Cmov", "Shl",
                "Shr_", "Sar", "Bt", "Tzcnt", "Popcnt",
            ];
            let is_chosen =
                |name: &str| name.contains(width) && families.iter().any(|it| name.starts_with(it));
            let surround = |instruction: Instruction| {
                let mut code = vec![
                    Instruction::with2(Mov_r64_rm64, RAX, row(0)),
                    Instruction::with2(Mov_r64_rm64, RCX, row(1)),
                    Instruction::with2(Cmp_r64_rm64, RAX, RCX),
                    Ok(instruction),
                    Instruction::with2(Mov_rm64_r64, row(0), RAX),
                    Instruction::with2(Mov_r32_imm32, ECX, 1),
                ];
                // The others are left undefined.
                let flags = match instruction.mnemonic() {
                    Mnemonic::Bt | Mnemonic::Bts | Mnemonic::Btr | Mnemonic::Btc => 1,
                    Mnemonic::Tzcnt => 2,
                    Mnemonic::Shl | Mnemonic::Shr | Mnemonic::Sar => 3,
                    _ => 4,
                };
                for (word, test) in
                    (0..flags).zip([Cmovb_r32_rm32, Cmove_r32_rm32, Cmovs_r32_rm32, Cmovl_r32_rm32])
                {
                    code.push(Instruction::with2(Mov_r32_imm32, EAX, 0));
                    code.push(Instruction::with2(test, EAX, ECX));
                    code.push(Instruction::with2(
                        Mov_rm32_r32,
                        MemoryOperand::with_base_displ(RDI, 192 + 4 * word),
                        EAX,
                    ));
                }
                assemble(code)
            };
            assert!(compare_all(is_chosen, registers, surround) >= 35);
        }
    }

    #[test]
    fn avx2_instructions_agree() {
        if !is_x86_feature_detected!("avx2") || !is_x86_feature_detected!("fma") {
            return skip("AVX2");
        }
        let surround = |instruction| {
            let loads = (0..3).map(|n| Instruction::with2(VEX_Vmovups_ymm_ymmm256, YMM0 + n as u32, row(n)));
            assemble(
                loads.chain([Ok(instruction), Instruction::with2(VEX_Vmovups_ymmm256_ymm, row(3), YMM0)]),
            )
        };
        let is_chosen = |name: &str| name.starts_with("VEX_V") && name.contains("_ymm");
        assert!(compare_all(is_chosen, [YMM0, YMM1, YMM2], surround) >= 70);
    }

    #[test]
    fn avx512_instructions_agree() {
        if !is_x86_feature_detected!("avx512dq") {
            return skip("AVX-512");
        }
        let surround = |instruction| {
            let loads =
                (0..3).map(|n| Instruction::with2(EVEX_Vmovups_zmm_k1z_zmmm512, ZMM0 + n as u32, row(n)));
            assemble(loads.chain([
                Instruction::with2(VEX_Kmovw_kr_km16, K1, row(3)),
                Ok(instruction),
                Instruction::with2(EVEX_Vmovups_zmmm512_k1z_zmm, row(3), ZMM0),
                Instruction::with2(VEX_Kmovw_m16_kr, row(2), K1),
            ]))
        };
        let is_chosen = |name: &str| name.starts_with("EVEX_V") && name.contains("_zmm");
        assert!(compare_all(is_chosen, [ZMM0, ZMM1, ZMM2], surround) > 0);
    }
}
