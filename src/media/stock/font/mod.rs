//! The glyph atlas: 16 × 16 cells, with coverage in red, the distance in alpha and its slope in between.
//!
//! The face is DejaVu Sans Mono Bold, whose notice is in `LICENSE-DejaVu`.

mod field;
mod symbols;

use ttf_parser::{Face, OutlineBuilder};

use super::Texel;
use field::{CELL, Contour, Field, Point};

const SIDE: usize = 16 * CELL;

/// The glyphs that are not at their Latin-1 codes: 9 to 29, and 128 to 159.
const SIGNS: &str = "♩♪♫♬♭♮♯←↑→↓↔↕↖↗↘↙↺↻★☻";
const GREEK_AND_MATHS: &str = "αβγδεθλμξπρστφψωΓΔΘΛΠΣΦΨΩ∞ƒ∘∫∂∇√";

/// The face's advance, in its own units. It becomes half a cell.
const ADVANCE: f32 = 1233.0;

/// Heights in the face, and the rows at which the site's font has them: the descenders, the baseline,
/// the top of `x`, the top of the capitals, and the top of their accents.
const HEIGHTS: [(f32, f32); 5] = [(-424.0, 61.9), (0.0, 50.0), (1120.0, 21.0), (1493.0, 13.0), (1900.0, 3.5)];

const EMPTY: Texel = [0, 128, 128, 255];

pub(super) fn make() -> Vec<Texel> {
    let face = Face::parse(dejavu::sans_mono::bold(), 0).expect("the bundled face is whole");
    let mut texels = vec![EMPTY; SIDE * SIDE];
    for code in 0..=u8::MAX {
        let Some(field) = Field::of(contours(&face, code)) else { continue };
        let corner = usize::from(code / 16) * CELL * SIDE + usize::from(code % 16) * CELL;
        for (y, row) in texels[corner..].chunks_mut(SIDE).take(CELL).enumerate() {
            for (x, texel) in row[..CELL].iter_mut().enumerate() {
                let (distance, [across, down]) = (field.distance(x, y), field.slope(x, y));
                let levels = [255.0 * (0.5 - distance), 128.0 + 126.0 * across, 128.0 + 126.0 * down];
                let byte = |level: f32| (level + 0.5) as u8;
                *texel = [byte(levels[0]), byte(levels[1]), byte(levels[2]), byte(127.0 + 4.0 * distance)];
            }
        }
    }
    texels
}

fn contours(face: &Face, code: u8) -> Vec<Contour> {
    let character = match code {
        0..=8 | 30 | 31 => return symbols::draw(code),
        9..=29 => SIGNS.chars().nth(usize::from(code) - 9),
        128..=159 => GREEK_AND_MATHS.chars().nth(usize::from(code) - 128),
        127 | 160 | 173 => None,
        _ => Some(char::from(code)),
    };
    let mut pen = Pen { contours: Vec::new(), last: [0.0; 2] };
    if let Some(glyph) = character.and_then(|character| face.glyph_index(character)) {
        face.outline_glyph(glyph, &mut pen);
    }
    let points = pen.contours.iter_mut().flatten();
    if (16..=29).contains(&code) {
        // The face squeezes arrows and the like into a letter's width. Here they stand alone.
        let middle = if code < 28 { 560.0 } else { 730.0 };
        let units = if matches!(code, 26 | 27 | 29) { 31.0 } else { 25.0 };
        points.for_each(|[x, y]| {
            (*x, *y) = (32.0 + (*x - ADVANCE / 2.0) / units, 32.0 - (*y - middle) / units)
        });
    } else {
        points.for_each(|[x, y]| (*x, *y) = (16.0 + *x * 32.0 / ADVANCE, row(*y)));
    }
    pen.contours
}

fn row(height: f32) -> f32 {
    let above = HEIGHTS[1..4].iter().filter(|(known, _)| *known < height).count();
    let [(low, low_row), (high, high_row)] = [HEIGHTS[above], HEIGHTS[above + 1]];
    low_row + (height - low) / (high - low) * (high_row - low_row)
}

/// Turns a glyph's curves into polygons.
struct Pen {
    contours: Vec<Contour>,
    last: Point,
}

impl Pen {
    /// Follows the Bézier curve from the last point through `controls`, by de Casteljau's rule.
    fn follow(&mut self, controls: &[Point]) {
        const STEPS: u8 = 4;
        let start = self.last;
        for step in 1..=STEPS {
            let along = f32::from(step) / f32::from(STEPS);
            let mut points = [&[start], controls].concat();
            while points.len() > 1 {
                let between =
                    |pair: &[Point]| [0, 1].map(|axis| pair[0][axis] * (1.0 - along) + pair[1][axis] * along);
                points = points.windows(2).map(between).collect();
            }
            self.line_to(points[0][0], points[0][1]);
        }
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.contours.push(Vec::new());
        self.line_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.last = [x, y];
        if let Some(contour) = self.contours.last_mut() {
            contour.push(self.last);
        }
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.follow(&[[x1, y1], [x, y]]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.follow(&[[x1, y1], [x2, y2], [x, y]]);
    }

    fn close(&mut self) {}
}
