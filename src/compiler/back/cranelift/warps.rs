//! Translates the loops over warps, and their queues.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, StackSlot, StackSlotData, StackSlotKind, Value};
use cranelift_frontend::FunctionBuilder;

use crate::compiler::lanes::{Election, Group, Kernel, Queue, Shape};

const SET_BYTES: i32 = 8;

/// Where the active set is kept. The queues follow it.
const ACTIVE: i32 = 0;

/// The slice that is being translated.
#[derive(Clone, Copy)]
struct Slice {
    head: Block,
    /// The warps that are yet to run it, the current one included.
    waiting: Value,
    private: Value,
    /// The memory of each of its groups, once that has been asked for.
    groups: [Option<Value>; Group::ALL.len()],
}

/// The sets are in memory, since a variable costs Cranelift time and memory for every block.
pub(super) struct Warps {
    shape: Shape,
    sets: Option<StackSlot>,
    slice: Option<Slice>,
}

fn place(queue: Queue) -> i32 {
    ACTIVE + SET_BYTES * (1 + queue.0 as i32)
}

/// The memory of the warp whose bit has this number.
fn private(builder: &mut FunctionBuilder, workspace: Value, bit: Value) -> Value {
    let offset = builder.ins().ishl_imm_u(bit, Shape::BYTES_PER_BIT.ilog2() as i64);
    builder.ins().iadd(workspace, offset)
}

impl Warps {
    pub fn new(builder: &mut FunctionBuilder, kernel: &Kernel) -> Self {
        let mut this = Self { shape: kernel.shape, sets: None, slice: None };
        if kernel.shape.warps > 1 {
            let bytes = place(Queue(kernel.queue_count)) as u32;
            let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, bytes, SET_BYTES.ilog2() as u8);
            this.sets = Some(builder.create_sized_stack_slot(slot));
            let all = builder.ins().iconst(I64, kernel.shape.all_warps() as i64);
            this.store(builder, ACTIVE, all);
            (0..kernel.queue_count).for_each(|queue| this.clear(builder, place(Queue(queue))));
        }
        this
    }

    fn load(&self, builder: &mut FunctionBuilder, place: i32) -> Value {
        builder.ins().stack_load(I64, I64, self.sets.expect("there are warps"), place)
    }

    fn store(&self, builder: &mut FunctionBuilder, place: i32, set: Value) {
        builder.ins().stack_store(I64, set, self.sets.expect("there are warps"), place);
    }

    fn clear(&self, builder: &mut FunctionBuilder, place: i32) {
        let none = builder.ins().iconst(I64, 0);
        self.store(builder, place, none);
    }

    fn add(&self, builder: &mut FunctionBuilder, place: i32, set: Value) {
        let old = self.load(builder, place);
        let both = builder.ins().bor(old, set);
        self.store(builder, place, both);
    }

    pub fn active(&self, builder: &mut FunctionBuilder) -> Value {
        self.load(builder, ACTIVE)
    }

    /// The current warp's private memory, within a slice.
    pub fn private(&self) -> Option<Value> {
        self.slice.map(|slice| slice.private)
    }

    pub fn begin_slice(&mut self, builder: &mut FunctionBuilder, workspace: Value) {
        let (head, active, none) =
            (builder.create_block(), self.active(builder), builder.ins().iconst(I64, 0));
        builder.ins().jump(head, &[active.into(), none.into()]);
        let [waiting, _] = [(); 2].map(|()| builder.append_block_param(head, I64));
        builder.switch_to_block(head);
        let bit = builder.ins().ctz(waiting);
        self.slice = Some(Slice {
            head,
            waiting,
            private: private(builder, workspace, bit),
            groups: Default::default(),
        });
    }

    /// The memory of one of the current warp's groups.
    pub fn group(&mut self, builder: &mut FunctionBuilder, workspace: Value, group: Group) -> Value {
        let mut slice = self.slice.expect("a slice has begun");
        let base = *slice.groups[group as usize].get_or_insert_with(|| {
            let bit = if group == Group::Followers {
                let (leaders, fewer) =
                    (self.load(builder, place(Queue::LEADERS)), builder.ins().iadd_imm_s(slice.waiting, -1));
                let so_far = builder.ins().bxor(slice.waiting, fewer);
                let earlier = builder.ins().band(leaders, so_far);
                let zeros = builder.ins().clz(earlier);
                builder.ins().bxor_imm_u(zeros, 63)
            } else {
                let own = builder.ins().ctz(slice.waiting);
                builder.ins().band_imm_u(own, i64::from(self.shape.line_mask(group)))
            };
            private(builder, workspace, bit)
        });
        self.slice = Some(slice);
        base
    }

    /// `suspension` has whether the warp stays, and where it goes if not.
    pub fn end_slice(&mut self, builder: &mut FunctionBuilder, suspension: Option<(Value, Queue)>) {
        let Slice { head, waiting, .. } = self.slice.take().expect("a slice has begun");
        let (mut leaving, done) = (builder.block_params(head)[1], builder.create_block());
        let fewer = builder.ins().iadd_imm_s(waiting, -1);
        let rest = builder.ins().band(waiting, fewer);
        if let Some((stays, _)) = suspension {
            let own = builder.ins().bxor(waiting, rest);
            let more = builder.ins().bor(leaving, own);
            leaving = builder.ins().select(stays, leaving, more);
        }
        // A plain test would be merged with the `band`, which then could not overwrite its operand.
        let goes_on = builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, rest, 0);
        builder.ins().brif(goes_on, head, &[rest.into(), leaving.into()], done, &[]);
        builder.switch_to_block(done);
        let Some((_, queue)) = suspension else { return };
        // With a branch, the next slice can start before this one's masks are known.
        let [some_leave, next] = [(); 2].map(|()| builder.create_block());
        builder.ins().brif(leaving, some_leave, &[], next, &[]);
        builder.switch_to_block(some_leave);
        self.add(builder, place(queue), leaving);
        let active = self.active(builder);
        let staying = builder.ins().bxor(active, leaving);
        self.store(builder, ACTIVE, staying);
        builder.ins().jump(next, &[]);
        builder.switch_to_block(next);
    }

    pub fn elect(&self, builder: &mut FunctionBuilder, election: Election) {
        let (alike, active) = (self.load(builder, place(Queue::ELECTORATE)), self.active(builder));
        let all = builder.ins().bor(alike, active);
        self.store(builder, place(Queue::ELECTORATE), all);
        let elected = if election == Election::Grid {
            builder.ins().iconst(I64, self.shape.diagonal() as i64)
        } else {
            let after_another = builder.ins().ishl_imm_u(all, i64::from(Shape::bit(self.shape.lanes)));
            let followers = builder.ins().band(alike, after_another);
            let leaders = builder.ins().bxor(all, followers);
            self.store(builder, place(Queue::LEADERS), leaders);
            leaders
        };
        self.store(builder, ACTIVE, elected);
    }

    pub fn rejoin(&self, builder: &mut FunctionBuilder) {
        let all = self.load(builder, place(Queue::ELECTORATE));
        self.store(builder, ACTIVE, all);
        self.clear(builder, place(Queue::ELECTORATE));
    }

    fn transfer(&self, builder: &mut FunctionBuilder, from: i32, to: i32) {
        let set = self.load(builder, from);
        self.add(builder, to, set);
        self.clear(builder, from);
    }

    pub fn suspend(&self, builder: &mut FunctionBuilder, queue: Queue) {
        self.transfer(builder, ACTIVE, place(queue));
    }

    pub fn resume(&self, builder: &mut FunctionBuilder, queue: Queue) {
        self.transfer(builder, place(queue), ACTIVE);
    }
}
