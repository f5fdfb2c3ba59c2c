use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// The source of every choice.
pub struct Dice {
    script: VecDeque<u8>,
    random: fastrand::Rng,
}

impl Dice {
    /// Choices follow `script` while it lasts, so that a fuzzer's small change to it is a small
    /// change to the program. After that they follow from `seed`.
    pub fn new(seed: u64, script: &[u8]) -> Self {
        Self { script: script.iter().copied().collect(), random: fastrand::Rng::with_seed(seed) }
    }

    pub(super) fn below(&mut self, limit: usize) -> usize {
        match self.script.pop_front() {
            Some(byte) if limit <= 256 => usize::from(byte) % limit,
            _ => self.random.u64(..limit as u64) as usize,
        }
    }

    pub(super) fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub(super) fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub(super) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// One of the blank-separated `words`.
    pub(super) fn word(&mut self, words: &'static str) -> &'static str {
        self.pick(&Vec::from_iter(words.split_whitespace()))
    }

    pub(super) fn weighted<T: Copy>(&mut self, choices: &[(usize, T)]) -> T {
        let mut ticket = self.below(choices.iter().map(|(weight, _)| weight).sum());
        for &(weight, choice) in choices {
            match ticket.checked_sub(weight) {
                Some(rest) => ticket = rest,
                None => return choice,
            }
        }
        unreachable!("the ticket is below the sum of the weights")
    }
}
