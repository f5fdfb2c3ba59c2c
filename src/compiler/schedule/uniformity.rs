//! What each value depends on: the pixel, some construct around it, or only the frame.

use super::{Hoisting, Site, Tree};
use crate::compiler::ir::{Label, Node, Value};

/// It differs between the lanes of a block.
const VARYING: u32 = 0;

/// It is the same throughout the frame.
const PER_FRAME: u32 = u32::MAX;

/// For each value, and for the control flow to each label: [`VARYING`], [`PER_FRAME`], or else the
/// depth of the outermost construct that it cannot be computed without. Such a value is shared by
/// all lanes, as a loop's counter is.
pub(crate) struct Uniformity {
    levels: Vec<u32>,
    values: usize,
}

impl Uniformity {
    /// For code with one lane and no frames.
    pub fn scalar(tree: &Tree) -> Self {
        let values = tree.function.nodes.len();
        Self { levels: vec![1; values + tree.function.parameters.len()], values }
    }

    pub fn new(tree: &Tree, hoisting: Hoisting) -> Self {
        let function = tree.function;
        let mut this = Self { levels: Vec::new(), values: function.nodes.len() };
        let count = this.values + function.parameters.len();
        let (mut flows, mut seeds) = (Vec::with_capacity(2 * count), Vec::new());
        // The result of a closed block does not depend on the constructs inside it: they go with it.
        let mut contains_from = vec![PER_FRAME; count];
        for (value, (node, _)) in function.nodes.iter() {
            let index = value.as_u32();
            function.for_each_operand(node, |operand| flows.push((operand.as_u32(), index)));
            match *node {
                Node::PixelInput(_) | Node::Outcome => seeds.push((VARYING, index)),
                Node::Parameter(label, position) => {
                    let Some(site) = tree.site_of(label) else { continue };
                    let arguments = tree.arrivals[label]
                        .iter()
                        .map(|&(edge, _)| function.edges[edge].arguments[position as usize]);
                    flows.extend(
                        arguments.map(Value::as_u32).chain([this.index(label)]).map(|from| (from, index)),
                    );
                    let depth = tree.sites[site].depth;
                    if hoisting == Hoisting::Full && tree.is_block(site) && tree.sites[site].is_closed {
                        contains_from[index as usize] = depth + 1;
                    } else {
                        seeds.push((depth, index));
                    }
                }
                _ => {}
            }
        }
        for (condition, label, crossed) in tree.jumps() {
            let crossed = crossed.filter_map(|site| tree.label(site)).map(|label| this.index(label));
            flows.extend(crossed.chain([condition.as_u32()]).map(|from| (from, this.index(label))));
        }
        this.levels = propagate(seeds, &flows, &contains_from);
        this
    }

    fn index(&self, label: Label) -> u32 {
        self.values as u32 + label.as_u32()
    }

    pub fn is_varying(&self, value: Value) -> bool {
        self.levels[value.as_u32() as usize] == VARYING
    }

    pub fn is_per_frame(&self, value: Value) -> bool {
        self.levels[value.as_u32() as usize] == PER_FRAME
    }

    /// Whether lanes can reach a label at different times.
    pub fn is_divergent(&self, label: Label) -> bool {
        self.levels[self.index(label) as usize] == VARYING
    }

    /// The outermost block that can run the statement at `site` once a frame, if one can.
    pub(super) fn per_frame_owner(&self, tree: &Tree, site: Site, condition: Option<Value>) -> Option<Site> {
        let mut level = condition.map_or(PER_FRAME, |value| self.levels[value.as_u32() as usize]);
        let owners = tree.ancestors(site).filter(|&outer| {
            level =
                tree.label(outer).map_or(level, |label| level.min(self.levels[self.index(label) as usize]));
            tree.is_block(outer) && tree.sites[outer].is_closed && level > tree.sites[outer].depth
        });
        owners.last()
    }
}

/// Gives each node the lowest level that reaches it. The lowest go first, so each is set once.
fn propagate(mut seeds: Vec<(u32, u32)>, flows: &[(u32, u32)], contains_from: &[u32]) -> Vec<u32> {
    const END: u32 = u32::MAX;
    let (mut first_flow, mut next_flow) = (vec![END; contains_from.len()], Vec::with_capacity(flows.len()));
    for (number, &(from, _)) in (0..).zip(flows) {
        next_flow.push(std::mem::replace(&mut first_flow[from as usize], number));
    }
    let (mut levels, mut pending) = (vec![PER_FRAME; contains_from.len()], Vec::new());
    seeds.sort_unstable();
    for (level, seed) in seeds {
        pending.push(seed as usize);
        while let Some(node) = pending.pop() {
            if level < levels[node] && level < contains_from[node] {
                levels[node] = level;
                let mut flow = first_flow[node];
                while flow != END {
                    pending.push(flows[flow as usize].1 as usize);
                    flow = next_flow[flow as usize];
                }
            }
        }
    }
    levels
}
