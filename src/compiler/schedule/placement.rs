//! Placement: finds what some effects need, and gives each floating value a point to be computed at.
//!
//! This is global code motion on a tree. A value goes as late as its uses allow, so that a branch that
//! is not taken skips it, and then moves out of every loop that it does not depend on.
//!
//! ```text
//! a = mul x, x        <- needed only in the loop, but the same in each iteration
//! loop l0(i) {
//!     block l1 {
//!         jump l1 if c
//!         b = add a, i    <- needed only after the jump
//!         store b
//! ```
//!
//! - Values are placed in falling order of their numbers, so all of a value's users have been placed.
//! - A value's *floor* is the depth of the innermost pinned value that it depends on. It never moves
//!   out of a loop above its floor, where that value would not exist.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Site, Tree, Uniformity};
use crate::compiler::ir::{Node, Value};

/// Where a value is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Point {
    /// Just before this statement, or with `None`, after all of them.
    pub before: Option<Site>,
    /// There, only for the guard with this number in [`Region::guards`].
    pub guard: Option<u32>,
}

/// Some `when`s with one condition, whose middle operands are computed or skipped together.
pub(crate) struct Guard {
    /// The point around it.
    pub point: Point,
    /// Latest first. All their operands come before all of them.
    pub members: Vec<Value>,
    latest_operand: Value,
}

/// The statements and values that one piece of generated code consists of.
#[derive(Default)]
pub(crate) struct Region {
    /// The block that it lies in, or `None` for the whole function.
    pub root: Option<Site>,
    pub sites: FxHashSet<Site>,
    /// What it computes, and where. A value that a statement defines has no point.
    pub values: FxHashMap<Value, Option<Point>>,
    /// What is computed at each point, operands first.
    pub points: FxHashMap<Point, Vec<Value>>,
    pub guards: Vec<Guard>,
    /// The number of each `when`'s guard.
    pub guard_of: FxHashMap<Value, u32>,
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
    region: Region,
    imported: FxHashSet<Value>,
    pending_values: Vec<Value>,
    pending_sites: Vec<Site>,
    /// The guard that was last made for each point and condition.
    open_guards: FxHashMap<(Point, Value), u32>,
}

pub(super) fn floors(tree: &Tree, uniformity: &Uniformity) -> Vec<u32> {
    let mut floors: Vec<u32> = Vec::with_capacity(tree.function.nodes.len());
    for (value, (node, _)) in tree.function.nodes.iter() {
        let mut floor = 0;
        match *node {
            _ if uniformity.is_per_frame(value) => {}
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
        let (imported, pending_values, pending_sites, open_guards) = Default::default();
        Self {
            tree,
            floors,
            is_import,
            region: Region { root, ..Region::default() },
            imported,
            pending_values,
            pending_sites,
            open_guards,
        }
    }

    /// Makes room for a region that has most of the function's values.
    pub fn reserve(&mut self) {
        self.region.values.reserve(self.tree.function.nodes.len());
    }

    pub fn keep(&mut self, site: Site) {
        if self.region.sites.insert(site) {
            self.pending_sites.push(site);
        }
    }

    /// Computes a pinned value here, even if it could be imported.
    pub fn define(&mut self, value: Value) {
        self.region.values.insert(value, None);
        self.pending_values.push(value);
    }

    /// Notes a use of `value`. Only a statement's uses have a point this early.
    pub fn need(&mut self, value: Value, point: Option<Point>) {
        if self.tree.function.constant(value).is_some() {
            return;
        } else if (self.is_import)(value) {
            self.region.imports.extend(self.imported.insert(value).then_some(value));
            return;
        }
        if let Entry::Vacant(entry) = self.region.values.entry(value) {
            entry.insert(None);
            self.pending_values.push(value);
        }
        point.into_iter().for_each(|point| self.note_use(value, point));
    }

    fn note_use(&mut self, value: Value, point: Point) {
        let Some(place) = self.region.values.get_mut(&value).filter(|_| !self.tree.function.is_pinned(value))
        else {
            return;
        };
        let known = *place.get_or_insert(point);
        if known != point {
            self.region.values.insert(value, Some(self.before_both(known, point)));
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
        self.region.sites.contains(&site)
    }

    fn follow_value(&mut self, value: Value) {
        let (tree, function) = (self.tree, self.tree.function);
        match *function.node(value) {
            Node::Parameter(label, position) => {
                for &(edge, site) in &tree.arrivals[label] {
                    self.keep(site);
                    self.need(function.edges[edge].arguments[position as usize], Some(Point::before(site)));
                }
            }
            Node::Returned(parameter) => self.need(parameter, None),
            Node::Outcome => self.keep(tree.makers[&value]),
            ref node => function.for_each_operand(node, |operand| self.need(operand, None)),
        }
    }

    fn follow_site(&mut self, site: Site) {
        let (tree, here) = (self.tree, Some(Point::before(site)));
        if let Some(parent) = tree.sites[site].parent.filter(|_| Some(site) != self.region.root) {
            self.keep(parent);
        }
        if let Some(label) = tree.label(site) {
            tree.arrivals[label].iter().for_each(|&(_, jump)| self.keep(jump));
        }
        tree.sites[site].statement.for_each_operand(|operand| self.need(operand, here));
    }

    /// The latest point that comes before both.
    fn before_both(&self, mut a: Point, mut b: Point) -> Point {
        if a.before == b.before {
            // An inner guard is made after the one around it.
            while a != b
                && let Some(inner) = a.guard.max(b.guard)
            {
                let deeper = if a.guard == Some(inner) { &mut a } else { &mut b };
                *deeper = self.region.guards[inner as usize].point;
            }
            return a;
        }
        let (Some(mut x), Some(mut y)) = (a.before, b.before) else {
            unreachable!("a region ends in uses or has statements")
        };
        let sites = &self.tree.sites;
        while sites[x].parent != sites[y].parent {
            let deeper = if sites[x].depth > sites[y].depth { &mut x } else { &mut y };
            *deeper = sites[*deeper].parent.expect("it is not in the outermost list");
        }
        Point::before(x.min(y))
    }

    fn outside_loops(&self, value: Value, mut point: Point) -> Point {
        let sites = &self.tree.sites;
        let floor = self.floors[value.as_u32() as usize]
            .max(self.region.root.map_or(0, |root| sites[root].depth + 1));
        while let Some(outer) =
            point.before.and_then(|site| sites[site].in_loop).filter(|&outer| sites[outer].depth >= floor)
        {
            point = Point::before(outer);
        }
        point
    }

    /// Finds a guard for the `when` that is `value`. Later ones have theirs already.
    fn guard(&mut self, value: Value, point: Point, [condition, then, otherwise]: [Value; 3]) -> u32 {
        let guards = &mut self.region.guards;
        let number = match self.open_guards.get(&(point, condition)) {
            Some(&open) if guards[open as usize].latest_operand < value => open,
            _ => {
                guards.push(Guard { point, members: Vec::new(), latest_operand: condition });
                guards.len() as u32 - 1
            }
        };
        let guard = &mut guards[number as usize];
        guard.members.push(value);
        guard.latest_operand = guard.latest_operand.max(then).max(otherwise);
        self.open_guards.insert((point, condition), number);
        self.region.guard_of.insert(value, number);
        number
    }

    pub fn finish(mut self) -> Region {
        self.settle();
        let function = self.tree.function;
        let mut floating: Vec<Value> =
            self.region.values.keys().copied().filter(|&value| !function.is_pinned(value)).collect();
        floating.sort_unstable();
        for value in floating.into_iter().rev() {
            let latest = self.region.values[&value].expect("its users have been placed");
            let point = self.outside_loops(value, latest);
            if point != latest {
                self.region.values.insert(value, Some(point));
            }
            self.region.points.entry(point).or_default().push(value);
            let seen = &mut self.region.seen_by_neighbours;
            if matches!(function.node(value), Node::Neighbour { .. }) || seen.contains(&value) {
                function.for_each_operand(function.node(value), |operand| _ = seen.insert(operand));
            }
            match *function.node(value) {
                Node::When(operands @ [condition, then, otherwise]) => {
                    let guard = self.guard(value, point, operands);
                    self.note_use(then, Point { guard: Some(guard), ..point });
                    [condition, otherwise].into_iter().for_each(|operand| self.note_use(operand, point));
                }
                ref node => function.for_each_operand(node, |operand| self.note_use(operand, point)),
            }
        }
        self.region.points.values_mut().for_each(|values| values.reverse());
        self.region
    }
}

impl Point {
    pub const END: Self = Self { before: None, guard: None };

    pub fn before(site: Site) -> Self {
        Self { before: Some(site), guard: None }
    }
}
