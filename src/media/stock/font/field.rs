//! The signed distance from each texel of a cell to a glyph's outline.
//!
//! Contours are laid down from the largest to the smallest. One that turns as the largest does adds ink,
//! and any other cuts a hole. So `©` is a disc, a hole, and a letter in the hole, and parts that overlap
//! leave no edge inside the ink.

use wide::f32x4;

pub(super) const CELL: usize = 64;

/// In texels from the cell's top left corner.
pub(super) type Point = [f32; 2];

/// A closed polygon.
pub(super) type Contour = Vec<Point>;

/// In texels, negative inside.
pub(super) struct Field([[f32; CELL]; CELL]);

impl Field {
    /// `None` for a blank.
    pub(super) fn of(mut contours: Vec<Contour>) -> Option<Self> {
        contours.retain(|contour| area(contour) != 0.0);
        contours.sort_by(|a, b| area(b).abs().total_cmp(&area(a).abs()));
        let ink_turns_right = area(contours.first()?) > 0.0;
        let mut rows = [[f32::INFINITY; CELL]; CELL];
        for contour in &contours {
            let is_ink = (area(contour) > 0.0) == ink_turns_right;
            for (y, row) in rows.iter_mut().enumerate() {
                for (known, new) in row.iter_mut().zip(distances(contour, y as f32 + 0.5)) {
                    *known = if is_ink { known.min(new) } else { known.max(-new) };
                }
            }
        }
        Some(Self(rows))
    }

    pub(super) fn distance(&self, x: usize, y: usize) -> f32 {
        self.0[y][x]
    }

    /// How the distance grows to the right and downwards.
    pub(super) fn slope(&self, x: usize, y: usize) -> [f32; 2] {
        let around = |at: usize| (at.saturating_sub(1), (at + 1).min(CELL - 1));
        let ((left, right), (above, below)) = (around(x), around(y));
        [
            (self.0[y][right] - self.0[y][left]) / (right - left) as f32,
            (self.0[below][x] - self.0[above][x]) / (below - above) as f32,
        ]
    }
}

fn edges(contour: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    contour.iter().copied().zip(contour.iter().copied().cycle().skip(1)).filter(|(from, to)| from != to)
}

/// Twice the area, signed by the way that the contour turns.
fn area(contour: &[Point]) -> f32 {
    edges(contour).map(|(from, to)| from[0] * to[1] - to[0] * from[1]).sum()
}

/// The signed distances to one contour along the row of texels at height `y`.
fn distances(contour: &[Point], y: f32) -> [f32; CELL] {
    let mut squares = [f32x4::splat(f32::INFINITY); CELL / 4];
    // A bit for each texel, which flips at every edge to its left.
    let mut inside = 0u64;
    for (from, to) in edges(contour) {
        let (run, rise, down) = (to[0] - from[0], to[1] - from[1], y - from[1]);
        if (from[1] > y) != (to[1] > y) {
            let crossing = from[0] + down / rise * run;
            inside ^= u64::MAX.checked_shl((crossing + 0.5) as u32).unwrap_or(0);
        }
        let scale = f32x4::splat(1.0 / (run * run + rise * rise));
        let (run, rise, down) = (f32x4::splat(run), f32x4::splat(rise), f32x4::splat(down));
        let mut across = f32x4::from_array([0.5, 1.5, 2.5, 3.5]) - f32x4::splat(from[0]);
        for square in &mut squares {
            let along = ((across * run + down * rise) * scale).fast_max(f32x4::ZERO).fast_min(f32x4::ONE);
            let (x, y) = (across - along * run, down - along * rise);
            *square = square.fast_min(x * x + y * y);
            across += f32x4::splat(4.0);
        }
    }
    let squares = squares.map(f32x4::to_array);
    std::array::from_fn(|x| squares[x / 4][x % 4].sqrt() * if inside >> x & 1 == 1 { -1.0 } else { 1.0 })
}
