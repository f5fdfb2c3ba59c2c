//! Orders moves that are meant to happen at once, so that none overwrites what another has yet to read.

use rustc_hash::FxHashMap;

use super::{Location, Move, Physical};

/// A move between any two places, with the scratch register of its value's bank.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    pub to: Location,
    pub from: Location,
    pub scratch: Physical,
}

impl Transfer {
    fn is_within_memory(self) -> bool {
        !matches!((self.to, self.from), (Location::Register(_), _) | (_, Location::Register(_)))
    }

    fn add_to(self, moves: &mut Vec<Move>) {
        let (Self { to, from, .. }, scratch) = (self, Location::Register(self.scratch));
        if self.is_within_memory() {
            moves.extend([Move { to: scratch, from }, Move { to, from: scratch }]);
        } else {
            moves.push(Move { to, from });
        }
    }
}

pub(super) fn in_sequence(mut transfers: Vec<Transfer>) -> Vec<Move> {
    let (mut moves, mut readers) = (Vec::new(), FxHashMap::<Location, usize>::default());
    transfers.retain(|it| it.to != it.from);
    transfers.iter().for_each(|it| *readers.entry(it.from).or_default() += 1);
    let mut ready: Vec<_> = transfers.extract_if(.., |it| !readers.contains_key(&it.to)).collect();
    let starts: Vec<_> = transfers.iter().map(|it| it.to).collect();
    let mut waiting: FxHashMap<_, _> = transfers.into_iter().map(|it| (it.to, it)).collect();
    debug_assert_eq!(waiting.len(), starts.len(), "no place is written twice");
    while let Some(next) = ready.pop() {
        next.add_to(&mut moves);
        if *readers.entry(next.from).and_modify(|count| *count -= 1).or_default() == 0 {
            ready.extend(waiting.remove(&next.from));
        }
    }
    // Only cycles are left. Setting one value aside opens its cycle.
    for start in starts {
        let cycle: Vec<_> =
            std::iter::successors(waiting.remove(&start), |it| waiting.remove(&it.from)).collect();
        let Some((&last, others)) = cycle.split_last() else { continue };
        let needs_scratch = others.iter().any(|it| it.is_within_memory());
        let aside = if needs_scratch { Location::Spill(0) } else { Location::Register(last.scratch) };
        Transfer { to: aside, ..last }.add_to(&mut moves);
        others.iter().for_each(|next| next.add_to(&mut moves));
        Transfer { from: aside, ..last }.add_to(&mut moves);
    }
    moves
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_ends_with_what_its_source_began_with() {
        let places: Vec<_> =
            (1..5).flat_map(|n| [Location::Register(Physical(n)), Location::Spill(n.into())]).collect();
        let mut dice = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let transfer =
                |&to| Transfer { to, from: places[dice.usize(..places.len())], scratch: Physical(0) };
            let transfers: Vec<_> = places.iter().map(transfer).collect();
            let mut held: FxHashMap<_, _> = places.iter().map(|&place| (place, place)).collect();
            for Move { to, from } in in_sequence(transfers.clone()) {
                held.insert(to, held[&from]);
            }
            assert!(transfers.iter().all(|it| held[&it.to] == it.from));
        }
    }
}
