//! The statements of a function as a flat tree, with the ways from a label or value back into it.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::compiler::ir::{Edge, Function, Label, Statement, Value};

/// How many constructs all jumps together may leave. Several passes visit each of those.
const MOST_CROSSINGS: usize = 16_000_000;

/// A statement's number, in the order of the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Site(u32);
entity_impl!(Site, "s");

pub(crate) struct Entry<'a> {
    pub statement: &'a Statement,
    pub parent: Option<Site>,
    /// The innermost loop around it.
    pub in_loop: Option<Site>,
    /// 1 for the outermost list.
    pub depth: u32,
    /// The site after all that it contains.
    pub end: Site,
    /// Whether no jump leads from inside it to a label outside.
    pub is_closed: bool,
}

pub(crate) struct Tree<'a> {
    pub function: &'a Function,
    pub sites: PrimaryMap<Site, Entry<'a>>,
    label_sites: SecondaryMap<Label, PackedOption<Site>>,
    /// The edges to each label, with the statements that make them.
    pub arrivals: SecondaryMap<Label, Vec<(Edge, Site)>>,
    /// The statement that gives each outcome, and each result of a call.
    pub makers: FxHashMap<Value, Site>,
}

impl<'a> Tree<'a> {
    /// `None` if the statements nest too deeply.
    pub fn new(function: &'a Function) -> Option<Self> {
        let (sites, label_sites, arrivals, makers) = Default::default();
        let mut tree = Self { function, sites, label_sites, arrivals, makers };
        tree.add(&function.body, None, None, 1)?;
        let is_affordable = tree.jumps().flat_map(|(.., crossed)| crossed).nth(MOST_CROSSINGS).is_none();
        is_affordable.then_some(tree)
    }

    /// Returns the depth of the outermost label that `body` jumps to.
    fn add(
        &mut self,
        body: &'a [Statement],
        parent: Option<Site>,
        in_loop: Option<Site>,
        depth: u32,
    ) -> Option<u32> {
        let mut outermost = u32::MAX;
        for statement in body {
            let site = self.sites.next_key();
            self.sites.push(Entry { statement, parent, in_loop, depth, end: site, is_closed: true });
            let mut arrive = |edge: Edge| self.arrivals[self.function.edges[edge].label].push((edge, site));
            let mut reach = u32::MAX;
            match *statement {
                Statement::Loop { entry: edge, .. } | Statement::Return(edge) => arrive(edge),
                Statement::Call { edge, ref results, .. } => {
                    arrive(edge);
                    self.makers.extend(results.iter().map(|&result| (result, site)));
                }
                Statement::Jump { edge, .. } => {
                    arrive(edge);
                    reach = self.sites[self.site_of(self.function.edges[edge].label)?].depth;
                }
                Statement::Load { outcome, .. }
                | Statement::Paired { outcome, .. }
                | Statement::Host { outcome, .. } => {
                    self.makers.insert(outcome, site);
                }
                _ => {}
            }
            if let Statement::Block { body, .. }
            | Statement::Loop { body, .. }
            | Statement::Routine { body, .. } = statement
            {
                let label = self.label(site)?;
                self.label_sites[label] = site.into();
                let in_loop = if matches!(statement, Statement::Loop { .. }) { Some(site) } else { in_loop };
                reach = self.add(body, Some(site), in_loop, depth + 1)?;
            }
            (self.sites[site].end, self.sites[site].is_closed) = (self.sites.next_key(), reach >= depth);
            outermost = outermost.min(reach);
        }
        Some(outermost)
    }

    /// The label of a block or loop, or the entry of a routine.
    pub fn label(&self, site: Site) -> Option<Label> {
        match *self.sites[site].statement {
            Statement::Block { label, .. } | Statement::Routine { entry: label, .. } => Some(label),
            Statement::Loop { entry, .. } => Some(self.function.edges[entry].label),
            _ => None,
        }
    }

    /// `None` for a routine's exit, and for what lifting made and then took back.
    pub fn site_of(&self, label: Label) -> Option<Site> {
        self.label_sites[label].expand()
    }

    pub fn is_block(&self, site: Site) -> bool {
        matches!(self.sites[site].statement, Statement::Block { .. })
    }

    /// The statements of a construct, or with `None`, of the outermost list.
    pub fn children(&self, parent: Option<Site>) -> impl Iterator<Item = Site> + use<'_, 'a> {
        let (first, end) =
            parent.map_or((Site(0), self.sites.next_key()), |site| (Site(site.0 + 1), self.sites[site].end));
        let within = move |site: Site| Some(site).filter(|&site| site < end);
        std::iter::successors(within(first), move |&site| within(self.sites[site].end))
    }

    /// The constructs around a statement, from the inside out.
    pub fn ancestors(&self, site: Site) -> impl Iterator<Item = Site> + use<'_, 'a> {
        std::iter::successors(self.sites[site].parent, |&site| self.sites[site].parent)
    }

    /// Each jump, with its condition, its label, and the constructs that it leaves on the way.
    pub fn jumps(&self) -> impl Iterator<Item = (Value, Label, impl Iterator<Item = Site>)> {
        self.sites.iter().filter_map(move |(site, entry)| {
            let Statement::Jump { condition, edge } = *entry.statement else { return None };
            let label = self.function.edges[edge].label;
            Some((
                condition,
                label,
                self.ancestors(site).take_while(move |&outer| Some(outer) != self.site_of(label)),
            ))
        })
    }
}
