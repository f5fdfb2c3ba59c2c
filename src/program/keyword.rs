//! How passes and channels are spelled, for the printer and the assembler alike.

use tetra_runtime::texture::{Filter, Wrap};

use super::{Input, PassKind};

/// The spelling of each value of a small set.
pub(crate) struct Keywords<T: 'static>(&'static [(&'static str, T)]);

pub(crate) const PASSES: Keywords<PassKind> = Keywords(&[
    ("buffer_a", PassKind::Buffer(0)),
    ("buffer_b", PassKind::Buffer(1)),
    ("buffer_c", PassKind::Buffer(2)),
    ("buffer_d", PassKind::Buffer(3)),
    ("buffer_e", PassKind::Buffer(4)),
    ("buffer_f", PassKind::Buffer(5)),
    ("buffer_g", PassKind::Buffer(6)),
    ("buffer_h", PassKind::Buffer(7)),
    ("buffer_i", PassKind::Buffer(8)),
    ("buffer_j", PassKind::Buffer(9)),
    ("buffer_k", PassKind::Buffer(10)),
    ("buffer_l", PassKind::Buffer(11)),
    ("buffer_m", PassKind::Buffer(12)),
    ("buffer_n", PassKind::Buffer(13)),
    ("buffer_o", PassKind::Buffer(14)),
    ("buffer_p", PassKind::Buffer(15)),
    ("cube_a", PassKind::Cube),
    ("sound", PassKind::Sound),
    ("image", PassKind::Image),
]);

/// The inputs that name no file.
pub(crate) const INPUTS: Keywords<Input> = Keywords(&[
    ("buffer_a", Input::Buffer(0)),
    ("buffer_b", Input::Buffer(1)),
    ("buffer_c", Input::Buffer(2)),
    ("buffer_d", Input::Buffer(3)),
    ("buffer_e", Input::Buffer(4)),
    ("buffer_f", Input::Buffer(5)),
    ("buffer_g", Input::Buffer(6)),
    ("buffer_h", Input::Buffer(7)),
    ("buffer_i", Input::Buffer(8)),
    ("buffer_j", Input::Buffer(9)),
    ("buffer_k", Input::Buffer(10)),
    ("buffer_l", Input::Buffer(11)),
    ("buffer_m", Input::Buffer(12)),
    ("buffer_n", Input::Buffer(13)),
    ("buffer_o", Input::Buffer(14)),
    ("buffer_p", Input::Buffer(15)),
    ("cube_a", Input::CubePass),
    ("keyboard", Input::Keyboard),
    ("audio", Input::Audio),
    ("blank", Input::Blank),
]);

pub(crate) const FILTERS: Keywords<Filter> =
    Keywords(&[("nearest", Filter::Nearest), ("linear", Filter::Linear), ("mipmap", Filter::Mipmap)]);

pub(crate) const WRAPS: Keywords<Wrap> = Keywords(&[("clamp", Wrap::Clamp), ("repeat", Wrap::Repeat)]);

pub(crate) const FLIPS: Keywords<bool> = Keywords(&[("vflip", true), ("noflip", false)]);

impl<T: Clone + PartialEq> Keywords<T> {
    /// What `word` stands for, in any letter case.
    pub fn find(&self, word: &str) -> Option<T> {
        self.0.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(word)).map(|(_, value)| value.clone())
    }

    pub fn spelling(&self, value: &T) -> &'static str {
        self.0.iter().find(|(_, known)| known == value).expect("the table is complete").0
    }

    pub fn all(&self) -> impl Iterator<Item = &'static str> + use<T> {
        self.0.iter().map(|(keyword, _)| *keyword)
    }
}
