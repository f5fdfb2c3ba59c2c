//! The player's buttons and the loudspeakers, which the face lacks. Every contour turns clockwise.

use super::field::{Contour, Point};

/// The glyph for a code from 0 to 8, or 30 or 31.
pub(super) fn draw(code: u8) -> Vec<Contour> {
    match code {
        0 => mirrored(draw(8)),
        1 => mirrored(draw(7)),
        2 => mirrored(draw(5)),
        3 => vec![arc(32.0, 15.0, 0..48).collect()],
        4 => vec![bar(18.0, 46.0)],
        5 => vec![triangle(20.0, 46.0)],
        6 => vec![bar(19.0, 29.0), bar(35.0, 45.0)],
        7 => vec![triangle(15.0, 34.0), triangle(32.0, 51.0)],
        8 => vec![triangle(13.0, 31.0), triangle(29.0, 47.0), bar(45.0, 51.0)],
        30 => vec![loudspeaker(21.0)],
        _ => vec![loudspeaker(11.0), wave(10.0), wave(18.0)],
    }
}

fn mirrored(contours: Vec<Contour>) -> Vec<Contour> {
    let mirror = |contour: Contour| contour.into_iter().rev().map(|[x, y]| [64.0 - x, y]).collect();
    contours.into_iter().map(mirror).collect()
}

fn bar(left: f32, right: f32) -> Contour {
    vec![[left, 18.0], [right, 18.0], [right, 46.0], [left, 46.0]]
}

fn triangle(base: f32, tip: f32) -> Contour {
    vec![[base, 17.0], [tip, 32.0], [base, 47.0]]
}

fn loudspeaker(left: f32) -> Contour {
    let outline = [[0., 25.], [8., 25.], [21., 14.], [21., 50.], [8., 39.], [0., 39.]];
    outline.map(|[x, y]| [left + x, y]).to_vec()
}

fn wave(radius: f32) -> Contour {
    let inner: Vec<_> = arc(30.0, radius, 42..55).collect();
    arc(30.0, radius + 4.0, 42..55).chain(inner.into_iter().rev()).collect()
}

/// Points on a circle around (`centre`, 32), at 48 steps to the turn, clockwise from the right.
fn arc(centre: f32, radius: f32, steps: std::ops::Range<usize>) -> impl Iterator<Item = Point> {
    const COSINE: f32 = 0.991_444_9;
    const SINE: f32 = 0.130_526_19;
    let turn = |&[x, y]: &Point| Some([x * COSINE - y * SINE, x * SINE + y * COSINE]);
    let circle = std::iter::successors(Some([radius, 0.0]), turn);
    circle.take(steps.end).skip(steps.start).map(move |[x, y]| [centre + x, 32.0 + y])
}
