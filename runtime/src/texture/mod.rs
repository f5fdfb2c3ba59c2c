//! Textures, and their sampling by the rules of OpenGL ES 3.0.
//!
//! A [`Texture`] is one block of words that describes its own size, so compiled code depends on the
//! [`Sampler`] alone. Lookups read those words through [`Texels`].

mod cube;
mod filter;
mod layout;
mod lookup;
mod mipmap;
mod sampler;
mod storage;

pub use layout::Texels;
pub use lookup::{Level, sample, size, texel};
pub use sampler::{Dimension, Filter, Format, Sampler, Wrap};
pub use storage::Texture;
