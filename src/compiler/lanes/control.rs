//! Lowers statements, with masks in place of the branches that lanes disagree on.
//!
//! A jump that all running lanes take together stays a jump. Any other *parks* its lanes at the end of
//! its block: it blends their arguments into the block's parameters, and takes them out of the mask.
//! The rest run on, and at the block's end the parked lanes run again.
//!
//! ```text
//! block l0(x) {                    x = copy a
//!     jump l0(a) if c              m = not c
//!     b = ...              =>      if none m jump l0
//!     jump l0(b)                   b = ...
//! }                                x = select m, b, x
//!                              l0:
//! ```
//!
//! - Arithmetic is not masked. A parked lane computes rubbish, and only blends and stores heed the mask.
//! - No loop, trap or exit is reached with an empty mask: that jumps to the nearest parked lanes.
//! - A block *leaks* if lanes can leave it for one further out. Its mask is then a parameter too.

use tetra_runtime::Primitive;

use super::lower::Lowering;
use super::{Definition, Instruction, Label, Operation, Register, Routine, Status, row};
use crate::compiler::ir::{self, Edge, Node, Statement, Type, Value};
use crate::compiler::layout::lane_bit;
use crate::compiler::schedule::{Point, Site};
use crate::program::semantics::Axis;

/// A block or loop that is being lowered.
pub(super) struct Construct {
    site: Site,
    target: Label,
    is_divergent: bool,
    is_targeted: bool,
    /// The positions of the label's parameters that are needed.
    needed: Vec<usize>,
    /// Their registers. If the construct [leaks](Lowering::leaks), the mask follows them.
    parameters: Vec<Register>,
    has_parked_lanes: bool,
}

impl Lowering<'_> {
    pub fn statements(&mut self, parent: Option<Site>) {
        for site in self.schedule.tree.children(parent).filter(|site| self.region.sites.contains(site)) {
            if self.is_reachable {
                self.point(Point::before(site));
                self.statement(site);
            }
        }
        // Only a list whose last trap or endless loop belongs to other code can run off its end.
        if self.is_reachable && parent.is_some() {
            self.fault(None);
        }
    }

    pub fn statement(&mut self, site: Site) {
        match *self.schedule.tree.sites[site].statement {
            Statement::Block { label, .. } => self.block(site, label),
            Statement::Loop { entry, .. } => self.repeat(site, entry),
            Statement::Jump { condition, edge } => self.jump(condition, edge),
            Statement::Trap { condition } => self.trap(condition),
            Statement::Load { outcome, array, index } => self.load(outcome, array, index),
            Statement::Store { array, index, value } => self.store(array, index, value),
            Statement::Paired { outcome, axis } => self.values[outcome] = Some(self.paired(axis)),
            Statement::Output(ref values) => {
                (row::COLOUR..).zip(values).for_each(|(row, &value)| self.write_value(row, value))
            }
            Statement::Host { site, ref arguments, outcome } => self.host(site, arguments, outcome),
            Statement::Routine { entry, exit, .. } => self.routine(site, entry, exit),
            Statement::Call { edge, ref results, origin } => self.call(edge, results, origin),
            Statement::Return(edge) => {
                let results = self.passed(edge);
                self.emit(Instruction::Return(results));
            }
            Statement::Halt => self.emit(Instruction::Exit(Status::Stopped)),
        }
    }

    fn needed(&self, label: ir::Label) -> Vec<usize> {
        let parameters = self.function.parameters[label].iter().enumerate();
        parameters
            .filter(|(_, parameter)| self.region.values.contains_key(parameter))
            .map(|(position, _)| position)
            .collect()
    }

    /// Gives registers to the parameters of a label that are needed.
    fn receive(&mut self, label: ir::Label, definition: Definition) -> Vec<Register> {
        let needed = self.needed(label).into_iter().map(|position| self.function.parameters[label][position]);
        let receive = |parameter| {
            let register = self.register_for(parameter, definition);
            *self.values[parameter].insert(register)
        };
        needed.collect::<Vec<_>>().into_iter().map(receive).collect()
    }

    fn passed(&mut self, edge: Edge) -> Vec<Register> {
        self.passed_at(edge, &self.needed(self.function.edges[edge].label))
    }

    fn passed_at(&mut self, edge: Edge, positions: &[usize]) -> Vec<Register> {
        positions.iter().map(|&position| self.value(self.function.edges[edge].arguments[position])).collect()
    }

    fn running(&mut self) -> Register {
        self.mask.unwrap_or_else(|| self.truth(true))
    }

    /// Whether some lanes can leave a construct for a label further out while others stay.
    fn leaks(&self, site: Site) -> bool {
        self.is_per_pixel && self.schedule.leaking.contains(&site)
    }

    fn open(&mut self, site: Site, label: ir::Label, is_divergent: bool) {
        let definition = if is_divergent { Definition::Mutable } else { Definition::Single };
        let mut parameters = self.receive(label, definition);
        if self.leaks(site) {
            parameters.push(self.kernel.register(Type::Bool, definition, true));
        }
        let target = self.kernel.label(if is_divergent { Vec::new() } else { parameters.clone() });
        self.kernel.labels[target].is_divergent = is_divergent;
        let needed = self.needed(label);
        self.open.push(Construct {
            site,
            target,
            is_divergent,
            is_targeted: false,
            needed,
            parameters,
            has_parked_lanes: false,
        });
    }

    fn block(&mut self, site: Site, label: ir::Label) {
        let (entering, is_divergent) = (self.mask, self.schedule.uniformity.is_divergent(label));
        self.open(site, label, is_divergent);
        if is_divergent && !self.starts_by_parking(site, label) {
            let Construct { parameters, needed, .. } = &self.open[self.open.len() - 1];
            let (values, arrived) =
                (parameters[..needed.len()].to_vec(), parameters.get(needed.len()).copied());
            values.into_iter().for_each(|register| self.emit(Instruction::Undefined(register)));
            let none = self.truth(false);
            arrived.into_iter().for_each(|arrived| self.compute_into(Operation::Copy, arrived, &[none]));
        }
        self.scoped(|this| this.statements(Some(site)));
        let construct = self.open.pop().expect("it was opened above");
        if construct.is_targeted {
            self.emit(Instruction::Label(construct.target));
            if is_divergent {
                self.kernel.labels[construct.target].settled = construct.parameters.clone();
            }
            self.mask = construct.parameters.get(construct.needed.len()).copied().or(entering);
            if is_divergent && self.leaks(site) {
                self.skip_if_none_run();
            }
        }
    }

    /// Whether the first thing that a block does is certain to set all its parameters.
    fn starts_by_parking(&self, site: Site, label: ir::Label) -> bool {
        let tree = &self.schedule.tree;
        tree.children(Some(site)).next().is_some_and(|first| match *tree.sites[first].statement {
            Statement::Jump { condition, edge } => {
                self.function.edges[edge].label == label && self.schedule.uniformity.is_varying(condition)
            }
            _ => false,
        })
    }

    fn repeat(&mut self, site: Site, entry: Edge) {
        let mut arguments = self.passed(entry);
        arguments.push(self.running());
        self.open(site, self.function.edges[entry].label, false);
        let Construct { target, parameters, needed, .. } = &self.open[self.open.len() - 1];
        self.mask = parameters.get(needed.len()).copied().or(self.mask);
        arguments.truncate(parameters.len());
        self.arrive(*target, arguments);
        self.scoped(|this| this.statements(Some(site)));
        self.open.pop();
    }

    /// Where control goes when no lane is running: the nearest place where some may be parked.
    fn next_parking_place(&mut self) -> Label {
        let construct = self
            .open
            .iter_mut()
            .rev()
            .find(|construct| construct.is_divergent)
            .expect("lanes are parked somewhere");
        construct.is_targeted = true;
        construct.target
    }

    fn skip_if_none_run(&mut self) {
        let (running, target) = (self.running(), self.next_parking_place());
        self.branch(running, false, target, Vec::new());
    }

    fn jump(&mut self, condition: Value, edge: Edge) {
        let tree = &self.schedule.tree;
        let site = tree.site_of(self.function.edges[edge].label).expect("its label is around it");
        let depth =
            self.open.iter().rposition(|construct| construct.site == site).expect("its label is open");
        let test = match self.function.constant(condition) {
            Some(0) => return,
            Some(_) => None,
            None => Some(self.condition(condition)),
        };
        if self.open[depth].is_divergent {
            return self.diverge(depth, test, edge);
        }
        let mut arguments = self.passed_at(edge, &self.open[depth].needed.clone());
        arguments.push(self.running());
        self.open[depth].is_targeted = true;
        arguments.truncate(self.open[depth].parameters.len());
        let label = self.open[depth].target;
        if let Statement::Loop { origin: Some(origin), .. } = *tree.sites[site].statement {
            self.emit(Instruction::Fuel(origin as u32));
        }
        match test {
            Some((mask, opposite)) => self.branch(mask, !opposite, label, arguments),
            None => self.emit(Instruction::Jump { label, arguments }),
        }
    }

    fn diverge(&mut self, depth: usize, test: Option<(Register, bool)>, edge: Edge) {
        if let Some((condition, opposite)) = test.filter(|&(condition, _)| self.kernel.is_varying(condition))
        {
            let taking = self.running_where((condition, opposite));
            self.park(depth, taking, edge);
            self.mask = Some(self.running_where((condition, !opposite)));
            return self.skip_if_none_run();
        }
        let untaken = test.map(|(condition, opposite)| {
            let untaken = self.kernel.label(Vec::new());
            self.branch(condition, opposite, untaken, Vec::new());
            untaken
        });
        let all = self.running();
        self.park(depth, all, edge);
        let label = self.next_parking_place();
        self.emit(Instruction::Jump { label, arguments: Vec::new() });
        untaken.into_iter().for_each(|untaken| self.emit(Instruction::Label(untaken)));
    }

    /// Leaves the lanes of `taking` at the end of the open block `depth`.
    fn park(&mut self, depth: usize, taking: Register, edge: Edge) {
        let tree = &self.schedule.tree;
        let is_repeated = self.open[depth..].iter().any(|construct| !tree.is_block(construct.site));
        let construct = &mut self.open[depth];
        let is_first = !std::mem::replace(&mut construct.has_parked_lanes, true) && !is_repeated;
        construct.is_targeted = true;
        let (needed, parameters) = (construct.needed.clone(), construct.parameters.clone());
        for (argument, &parameter) in self.passed_at(edge, &needed).into_iter().zip(&parameters) {
            match is_first {
                true => self.compute_into(Operation::Copy, parameter, &[argument]),
                false => self.select_into(parameter, [taking, argument, parameter]),
            }
        }
        match parameters.get(needed.len()) {
            Some(&arrived) if is_first => self.compute_into(Operation::Copy, arrived, &[taking]),
            Some(&arrived) => {
                self.compute_into(Operation::Primitive(Primitive::Or), arrived, &[arrived, taking])
            }
            None => {}
        }
    }

    fn trap(&mut self, condition: Value) {
        match self.function.constant(condition) {
            Some(0) => {}
            Some(_) => self.fault(None),
            None => {
                let (condition, sound) = (self.condition(condition), self.kernel.label(Vec::new()));
                let failing = self.running_where(condition);
                self.branch(failing, false, sound, Vec::new());
                self.fault(Some(failing));
                self.emit(Instruction::Label(sound));
            }
        }
    }

    /// Ends the code with an error in these lanes, or in all that are running.
    fn fault(&mut self, lanes: Option<Register>) {
        if self.is_per_pixel {
            let lanes = lanes.unwrap_or_else(|| self.running());
            self.write_row(row::FAULTED, lanes);
        }
        self.emit(Instruction::Exit(Status::Faulted));
    }

    fn paired(&mut self, axis: Axis) -> Register {
        let Some(mask) = self.mask else { return self.truth(true) };
        let (here, zero) = (self.as_word(mask), self.word(0));
        let other = self.shuffle(here, |lane| lane ^ lane_bit(axis));
        self.apply(Primitive::IntLt, Type::Bool, &[other, zero])
    }

    fn routine_number(&self, entry: ir::Label) -> usize {
        let tree = &self.schedule.tree;
        tree.children(None).position(|site| tree.label(site) == Some(entry)).expect("routines come first")
    }

    fn routine(&mut self, site: Site, entry: ir::Label, exit: ir::Label) {
        let parameters = self.receive(entry, Definition::Single);
        let results = self
            .needed(exit)
            .into_iter()
            .map(|at| self.function.type_of(self.function.parameters[exit][at]))
            .collect();
        self.routine_tables = Some(Vec::new());
        self.statements(Some(site));
        self.routine_tables = None;
        let instructions = std::mem::take(&mut self.kernel.instructions);
        self.kernel.routines.push(Routine { parameters, results, instructions });
        self.is_reachable = true;
    }

    fn call(&mut self, edge: Edge, results: &[Value], origin: usize) {
        let arguments = self.passed(edge);
        let mut registers = Vec::new();
        for &result in results {
            // The routine gives whatever any of its callers needs.
            if matches!(*self.function.node(result), Node::Returned(parameter) if self.region.values.contains_key(&parameter))
            {
                let register = self.register_for(result, Definition::Single);
                registers.push(*self.values[result].insert(register));
            }
        }
        self.emit(Instruction::Fuel(origin as u32));
        self.emit(Instruction::Call {
            routine: self.routine_number(self.function.edges[edge].label),
            arguments,
            results: registers,
        });
        // Every activation of a routine has its tables in the same place, so the callee may have written over them.
        self.routine_tables.clone().into_iter().flatten().for_each(|table| self.store_table(table));
    }
}
