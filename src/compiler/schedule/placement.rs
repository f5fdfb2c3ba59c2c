//! Finds what some effects need, and puts each value as late as its uses allow, but outside every
//! loop that it does not depend on.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Levels, Site, Tree};
use crate::compiler::ir::{Node, Statement, Value};

/// Where a value is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spot {
    /// Just before this statement, or with `None`, after all of them.
    pub before: Option<Site>,
    /// There, only for the `when` with this number in [`Part::guards`].
    pub guard: Option<u32>,
}

/// A `when` at one spot: its condition and its latest operand.
pub(crate) type Guard = (Spot, Value, Value);

/// The statements and values that one piece of generated code consists of.
#[derive(Default)]
pub(crate) struct Part {
    /// The block that it lies in, or `None` for the whole function.
    pub root: Option<Site>,
    pub sites: FxHashSet<Site>,
    /// What it computes, and where. A value that a statement defines has no spot.
    pub values: FxHashMap<Value, Option<Spot>>,
    /// What is computed at each spot, operands first.
    pub spots: FxHashMap<Spot, Vec<Value>>,
    pub guards: FxHashMap<Guard, u32>,
    /// What a derivative reads in other lanes, which may since have stopped running.
    pub seen_by_neighbours: FxHashSet<Value>,
    /// What it needs and does not compute, other than constants.
    pub imports: Vec<Value>,
}

pub(super) struct Placer<'a> {
    tree: &'a Tree<'a>,
    /// For each value, the depth of the outermost list that it could stand in.
    floors: &'a [u32],
    is_import: &'a dyn Fn(Value) -> bool,
    part: Part,
    imported: FxHashSet<Value>,
    pending_values: Vec<Value>,
    pending_sites: Vec<Site>,
    /// The spot around each guard.
    guarded: Vec<Spot>,
}

pub(super) fn floors(tree: &Tree, levels: &Levels) -> Vec<u32> {
    let mut floors: Vec<u32> = Vec::with_capacity(tree.function.nodes.len());
    for (value, (node, _)) in tree.function.nodes.iter() {
        let mut floor = 0;
        match *node {
            _ if levels.is_per_frame(value) => {}
            Node::Parameter(label, _) => {
                floor = tree
                    .site_of(label)
                    .map_or(0, |site| tree.sites[site].depth + u32::from(!tree.is_block(site)));
            }
            Node::Outcome | Node::Returned(_) => {
                floor = tree.makers.get(&value).map_or(0, |&site| tree.sites[site].depth)
            }
            _ => tree
                .function
                .for_each_operand(node, |operand| floor = floor.max(floors[operand.as_u32() as usize])),
        }
        floors.push(floor);
    }
    floors
}

impl<'a> Placer<'a> {
    pub fn new(
        tree: &'a Tree,
        floors: &'a [u32],
        root: Option<Site>,
        is_import: &'a dyn Fn(Value) -> bool,
    ) -> Self {
        let (imported, pending_values, pending_sites, guarded) = Default::default();
        Self {
            tree,
            floors,
            is_import,
            part: Part { root, ..Part::default() },
            imported,
            pending_values,
            pending_sites,
            guarded,
        }
    }

    pub fn keep(&mut self, site: Site) {
        if self.part.sites.insert(site) {
            self.pending_sites.push(site);
        }
    }

    /// Computes a pinned value here, even if it could be imported.
    pub fn define(&mut self, value: Value) {
        self.part.values.insert(value, None);
        self.pending_values.push(value);
    }

    /// Notes a use of `value`. Only a statement's uses have a spot this early.
    pub fn need(&mut self, value: Value, spot: Option<Spot>) {
        if self.tree.function.constant(value).is_some() {
            return;
        } else if (self.is_import)(value) {
            self.part.imports.extend(self.imported.insert(value).then_some(value));
            return;
        }
        if let Entry::Vacant(entry) = self.part.values.entry(value) {
            entry.insert(None);
            self.pending_values.push(value);
        }
        spot.into_iter().for_each(|spot| self.note_use(value, spot));
    }

    fn note_use(&mut self, value: Value, spot: Spot) {
        if let Some(&known) = self.part.values.get(&value).filter(|_| !self.tree.function.is_pinned(value)) {
            self.part.values.insert(value, Some(known.map_or(spot, |known| self.before_both(known, spot))));
        }
    }

    /// Follows what has been kept and needed to all that it depends on.
    pub fn settle(&mut self) {
        loop {
            if let Some(value) = self.pending_values.pop() {
                self.follow_value(value);
            } else if let Some(site) = self.pending_sites.pop() {
                self.follow_site(site);
            } else {
                return;
            }
        }
    }

    pub fn keeps(&self, site: Site) -> bool {
        self.part.sites.contains(&site)
    }

    fn follow_value(&mut self, value: Value) {
        let (tree, function) = (self.tree, self.tree.function);
        match *function.node(value) {
            Node::Parameter(label, position) => {
                for &(edge, site) in &tree.arrivals[label] {
                    self.keep(site);
                    self.need(function.edges[edge].arguments[position as usize], Some(Spot::before(site)));
                }
            }
            Node::Returned(parameter) => self.need(parameter, None),
            Node::Outcome => self.keep(tree.makers[&value]),
            ref node => function.for_each_operand(node, |operand| self.need(operand, None)),
        }
    }

    fn follow_site(&mut self, site: Site) {
        let (tree, here) = (self.tree, Some(Spot::before(site)));
        if let Some(parent) = tree.sites[site].parent.filter(|_| Some(site) != self.part.root) {
            self.keep(parent);
        }
        if let Some(label) = tree.label(site) {
            tree.arrivals[label].iter().for_each(|&(_, jump)| self.keep(jump));
        }
        match *tree.sites[site].statement {
            Statement::Jump { condition: value, .. }
            | Statement::Trap { condition: value }
            | Statement::Load { index: value, .. } => {
                self.need(value, here);
            }
            Statement::Store { index, value, .. } => {
                [index, value].into_iter().for_each(|value| self.need(value, here))
            }
            Statement::Output(ref values) | Statement::Host { arguments: ref values, .. } => {
                values.iter().for_each(|&value| self.need(value, here));
            }
            _ => {}
        }
    }

    /// The latest spot that comes before both.
    fn before_both(&self, mut a: Spot, mut b: Spot) -> Spot {
        if a.before == b.before {
            // An inner guard is made after the one around it.
            while let Some(inner) = a.guard.max(b.guard).filter(|_| a != b) {
                *if a.guard == Some(inner) { &mut a } else { &mut b } = self.guarded[inner as usize];
            }
            return a;
        }
        let (Some(mut x), Some(mut y)) = (a.before, b.before) else {
            unreachable!("a part ends in uses or has statements")
        };
        let sites = &self.tree.sites;
        while sites[x].parent != sites[y].parent {
            let deeper = if sites[x].depth > sites[y].depth { &mut x } else { &mut y };
            *deeper = sites[*deeper].parent.expect("it is not in the outermost list");
        }
        Spot::before(x.min(y))
    }

    fn outside_loops(&self, value: Value, mut spot: Spot) -> Spot {
        let sites = &self.tree.sites;
        let floor =
            self.floors[value.as_u32() as usize].max(self.part.root.map_or(0, |root| sites[root].depth + 1));
        while let Some(outer) =
            spot.before.and_then(|site| sites[site].in_loop).filter(|&outer| sites[outer].depth >= floor)
        {
            spot = Spot::before(outer);
        }
        spot
    }

    pub fn finish(mut self) -> Part {
        self.settle();
        let function = self.tree.function;
        let mut floating: Vec<Value> =
            self.part.values.keys().copied().filter(|&value| !function.is_pinned(value)).collect();
        floating.sort_unstable();
        for value in floating.into_iter().rev() {
            let spot =
                self.outside_loops(value, self.part.values[&value].expect("its users have been placed"));
            self.part.values.insert(value, Some(spot));
            self.part.spots.entry(spot).or_default().push(value);
            let seen = &mut self.part.seen_by_neighbours;
            if matches!(function.node(value), Node::Neighbour { .. }) || seen.contains(&value) {
                function.for_each_operand(function.node(value), |operand| _ = seen.insert(operand));
            }
            match *function.node(value) {
                Node::When { operands: [condition, then, otherwise], latest } => {
                    let guard = *self.part.guards.entry((spot, condition, latest)).or_insert_with(|| {
                        self.guarded.push(spot);
                        self.guarded.len() as u32 - 1
                    });
                    self.note_use(then, Spot { guard: Some(guard), ..spot });
                    [condition, otherwise].into_iter().for_each(|operand| self.note_use(operand, spot));
                }
                ref node => function.for_each_operand(node, |operand| self.note_use(operand, spot)),
            }
        }
        self.part.spots.values_mut().for_each(|values| values.reverse());
        self.part
    }
}

impl Spot {
    pub const END: Self = Self { before: None, guard: None };

    pub fn before(site: Site) -> Self {
        Self { before: Some(site), guard: None }
    }
}
