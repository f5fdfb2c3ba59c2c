//! Splits a function into its per-frame and its per-pixel work.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::placement::{Placer, floors};
use super::{Point, Region, Site, Tree, Uniformity};
use crate::compiler::ir::{Function, Node, Statement, Value, most_iterations};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hoisting {
    /// The code runs once, so there is nowhere to hoist to.
    None,
    /// Only arithmetic, which cannot fail.
    Arithmetic,
    /// Branches and loops too. They may fail or never end where no pixel would have run them, and
    /// then the frame needs code that hoists only arithmetic.
    Full,
}

pub(crate) struct Schedule<'a> {
    pub tree: Tree<'a>,
    pub uniformity: Uniformity,
    /// The per-pixel work, or with no hoisting, all of it.
    pub main: Region,
    /// The per-frame work, in order. The last region computes the [`exports`](Self::exports).
    pub per_frame: Vec<Region>,
    /// What the per-pixel work needs from the per-frame work.
    pub exports: Vec<Value>,
    /// The constructs that some lanes can leave for a label further out while others stay.
    pub leaking: FxHashSet<Site>,
}

/// What a block that runs once a frame must do.
#[derive(Default)]
struct Duties {
    results: Vec<Value>,
    effects: Vec<Site>,
}

/// Whether a value is there without any code having computed it.
fn is_given(function: &Function, value: Value) -> bool {
    match *function.node(value) {
        Node::Table(table) => function.tables[table].iter().all(|&element| is_given(function, element)),
        ref node => matches!(node, Node::Constant(..) | Node::FrameInput(_) | Node::TextureLength(_)),
    }
}

impl<'a> Schedule<'a> {
    /// `None` if the statements nest too deeply.
    pub fn new(function: &'a Function, hoisting: Hoisting) -> Option<Self> {
        let tree = Tree::new(function)?;
        let uniformity = if hoisting == Hoisting::None {
            Uniformity::scalar(&tree)
        } else {
            Uniformity::new(&tree, hoisting)
        };
        let floors = floors(&tree, &uniformity);
        // A block depends only on blocks that end before it, or with it and inside it.
        let order = |block: Site| (tree.sites[block].end, std::cmp::Reverse(block));
        let mut blocks: BTreeMap<_, Duties> = BTreeMap::new();

        let is_hoisted = |value| uniformity.is_per_frame(value) || is_given(function, value);
        let mut placer = Placer::new(&tree, &floors, None, &is_hoisted);
        placer.reserve();
        let mut keep_or_hoist = |placer: &mut Placer, site, condition| match uniformity
            .per_frame_owner(&tree, site, condition)
            .filter(|_| hoisting == Hoisting::Full)
        {
            Some(owner) => blocks.entry(order(owner)).or_default().effects.push(site),
            None => placer.keep(site),
        };
        for (site, entry) in tree.sites.iter() {
            match *entry.statement {
                Statement::Trap { condition } => keep_or_hoist(&mut placer, site, Some(condition)),
                Statement::Block { .. } | Statement::Loop { .. } | Statement::Jump { .. } => {}
                Statement::Load { .. } | Statement::Paired { .. } => {}
                _ => placer.keep(site),
            }
        }
        placer.settle();
        // A loop whose results nobody needs must still run, unless it is certain to end.
        for (site, entry) in tree.sites.iter() {
            if matches!(entry.statement, Statement::Loop { origin: Some(_), .. })
                && !placer.keeps(site)
                && most_iterations(function, entry.statement).is_none()
            {
                keep_or_hoist(&mut placer, site, None);
            }
        }
        let main = placer.finish();

        let mut exports = Vec::new();
        for &import in &main.imports {
            match *function.node(import) {
                Node::Table(table) => exports.extend(&function.tables[table]),
                _ => exports.push(import),
            }
        }
        exports.retain(|&value| !is_given(function, value));
        exports.sort_unstable();
        exports.dedup();

        let is_from_elsewhere =
            |value| function.is_pinned(value) && uniformity.is_per_frame(value) || is_given(function, value);
        let mut placer = Placer::new(&tree, &floors, None, &is_from_elsewhere);
        exports.iter().for_each(|&value| placer.need(value, Some(Point::END)));
        let mut per_frame = vec![placer.finish()];
        loop {
            for &import in &per_frame[per_frame.len() - 1].imports {
                if let Node::Parameter(label, _) = *function.node(import) {
                    blocks.entry(order(tree.site_of(label)?)).or_default().results.push(import);
                }
            }
            let Some(((_, block), duties)) = blocks.pop_last() else { break };
            let mut placer = Placer::new(&tree, &floors, Some(block.0), &is_from_elsewhere);
            duties.results.into_iter().for_each(|result| placer.define(result));
            duties.effects.into_iter().for_each(|effect| placer.keep(effect));
            per_frame.push(placer.finish());
        }
        per_frame.reverse();
        let divergent = tree.jumps().filter(|&(_, label, _)| uniformity.is_divergent(label));
        let leaking = divergent.flat_map(|(.., crossed)| crossed).collect();
        Some(Self { tree, uniformity, main, per_frame, exports, leaking })
    }
}
