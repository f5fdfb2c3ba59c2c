//! Finds the loops of a graph and lays its blocks out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Block;
use super::blocks::FunctionGraph;

/// A depth-first search, which tells the edges that close a cycle from the rest.
struct Search {
    preorder: Vec<usize>,
    /// For each block, the preorder numbers of its subtree.
    subtree: Vec<std::ops::Range<usize>>,
}

impl Search {
    fn new(graph: &FunctionGraph) -> Self {
        let mut search = Self { preorder: vec![graph.entry], subtree: vec![0..0; graph.successors.len()] };
        search.subtree[graph.entry].end = usize::MAX;
        let mut path = vec![(graph.entry, graph.successors[graph.entry].iter())];
        while let Some((block, successors)) = path.last_mut() {
            match successors.next() {
                Some(&next) if search.subtree[next].is_empty() => {
                    search.subtree[next] = search.preorder.len()..usize::MAX;
                    search.preorder.push(next);
                    path.push((next, graph.successors[next].iter()));
                }
                Some(_) => {}
                None => {
                    search.subtree[*block].end = search.preorder.len();
                    path.pop();
                }
            }
        }
        search
    }

    fn is_ancestor(&self, ancestor: usize, block: usize) -> bool {
        self.subtree[ancestor].contains(&self.subtree[block].start)
    }
}

struct Loops {
    is_head: Vec<bool>,
    /// The head of the innermost loop around each block, not counting a loop that it heads itself.
    parent: Vec<Option<usize>>,
}

/// Finds loops from the inside out. The error is a block that enters a loop other than by its head.
fn find_loops(search: &Search, predecessors: &[Vec<usize>]) -> Result<Loops, usize> {
    let count = predecessors.len();
    let mut loops = Loops { is_head: vec![false; count], parent: vec![None; count] };
    let mut outermost: Vec<usize> = (0..count).collect();
    for &head in search.preorder.iter().rev() {
        let mut pending: Vec<usize> =
            predecessors[head].iter().copied().filter(|&block| search.is_ancestor(head, block)).collect();
        loops.is_head[head] = !pending.is_empty();
        while let Some(mut block) = pending.pop() {
            if !search.is_ancestor(head, block) {
                return Err(block);
            }
            while outermost[block] != block {
                outermost[block] = outermost[outermost[block]];
                block = outermost[block];
            }
            if block != head {
                (outermost[block], loops.parent[block]) = (head, Some(head));
                pending.extend(&predecessors[block]);
            }
        }
    }
    Ok(loops)
}

/// The blocks in order, and the instruction that makes the graph irreducible, if one does.
pub(super) fn arrange(graph: &FunctionGraph) -> (Vec<Block>, Option<usize>) {
    let (search, count) = (Search::new(graph), graph.successors.len());
    let mut predecessors = vec![Vec::new(); count];
    let mut waiting_for = vec![0; count];
    for (block, successors) in graph.successors.iter().enumerate() {
        for &next in successors {
            predecessors[next].push(block);
            waiting_for[next] += usize::from(!search.is_ancestor(next, block));
        }
    }
    let plain = |block: usize| Block { instructions: graph.instructions[block].clone(), loop_end: None };
    let loops = match find_loops(&search, &predecessors) {
        Ok(loops) => loops,
        Err(block) => return ((0..count).map(plain).collect(), Some(graph.instructions[block].end - 1)),
    };

    // A topological sort that prefers the order of the text and finishes a loop before it leaves it.
    // Each loop has a queue of ready blocks, and the last queue is for blocks outside all loops.
    let mut ready = vec![BinaryHeap::new(); count + 1];
    ready[count].push(Reverse(graph.entry));
    let mut open = vec![(count, 0)];
    let mut blocks: Vec<Block> = Vec::with_capacity(count);
    while let Some(&(head, head_position)) = open.last() {
        let Some(Reverse(block)) = ready[head].pop() else {
            open.pop();
            if head != count {
                blocks[head_position].loop_end = Some(blocks.len());
            }
            continue;
        };
        if loops.is_head[block] {
            open.push((block, blocks.len()));
        }
        blocks.push(plain(block));
        for &next in graph.successors[block].iter().filter(|&&next| !search.is_ancestor(next, block)) {
            waiting_for[next] -= 1;
            if waiting_for[next] == 0 {
                ready[loops.parent[next].unwrap_or(count)].push(Reverse(next));
            }
        }
    }
    (blocks, None)
}
