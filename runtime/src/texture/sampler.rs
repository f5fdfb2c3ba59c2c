//! What is known about a channel when its code is compiled.

/// How a channel is stored and sampled.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub struct Sampler {
    /// Must be the texture's own.
    pub dimension: Dimension,
    /// Must be the texture's own.
    pub format: Format,
    /// How texels are blended.
    pub filter: Filter,
    /// What lies beyond the edges. Cubes ignore it.
    pub wrap: Wrap,
}

/// The shape of a texture.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub enum Dimension {
    /// One image.
    #[default]
    Flat,
    /// Six square faces: +x, -x, +y, -y, +z, -z.
    Cube,
    /// A stack of slices.
    Volume,
}

impl Dimension {
    /// How many axes are filtered, and halved from one level to the next.
    pub(super) fn axes(self) -> usize {
        if self == Self::Volume { 3 } else { 2 }
    }
}

/// How a texel is stored.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub enum Format {
    /// Four bytes in one word, red lowest.
    #[default]
    Bytes,
    /// Four floats, red first.
    Floats,
    /// As `Bytes`, followed by a quad for each texel: a word for each component, whose bytes are
    /// those of this texel and of the three to its right and above. Filtering then takes one fetch.
    Quads,
    /// As `Bytes`, for a picture that is mostly read at its own size and too briefly to repay quads. Filtering at
    /// a texel's centre takes one fetch, as with `Floats`.
    Video,
}

impl Format {
    /// The words in one texel.
    pub fn words(self) -> usize {
        if self == Self::Floats { 4 } else { 1 }
    }
}

/// How texels are blended.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub enum Filter {
    /// The nearest texel of level 0.
    #[default]
    Nearest,
    /// The surrounding texels of level 0.
    Linear,
    /// The surrounding texels of the two nearest levels.
    Mipmap,
}

/// What lies beyond a texture's edges.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub enum Wrap {
    /// The texel at the edge.
    #[default]
    Clamp,
    /// The texture again.
    Repeat,
}
