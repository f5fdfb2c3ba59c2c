//! How a pass other than Image is laid on the canvas: a buffer fills it, a cube's faces lie in two rows, and
//! sound is a waveform with a sample to each column.

use tetra::{Frame, PassView};

const FACES: [&str; 6] = ["+X", "−X", "+Y", "−Y", "+Z", "−Z"];

const BACKGROUND: [u8; 4] = [11, 13, 18, 255];
const AXIS: [u8; 4] = [44, 50, 64, 255];

/// Of the left side, which is above, and of the right.
const TRACES: [[u8; 4]; 2] = [[108, 199, 255, 255], [255, 180, 84, 255]];

/// The pass's own pixel under one of the canvas, and the name of its face if it has one.
pub fn locate(view: &PassView, frame: &Frame, x: u32, y: u32) -> ([u32; 2], Option<&'static str>) {
    let [width, height, faces] = view.size();
    let scaled = |place: u32, from: u32, to: u32| {
        ((2 * u64::from(place) + 1) * u64::from(to) / (2 * u64::from(from))) as u32
    };
    if faces == 1 {
        return ([scaled(x, frame.width, width), scaled(y, frame.height, height)], None);
    }
    // A face's first row is its top, and the positive faces are in the upper row.
    let across = scaled(x, frame.width, 3 * width);
    let down = scaled(frame.height - 1 - y, frame.height, 2 * height);
    let face = 2 * (across / width) + down / height;
    ([across % width, face * height + down % height], Some(FACES[face as usize]))
}

/// What a buffer or a cube holds, clamped, from the top row.
pub fn of_texels(view: &PassView, frame: &Frame) -> Vec<u8> {
    let mut rgba = Vec::with_capacity(4 * frame.width as usize * frame.height as usize);
    for y in (0..frame.height).rev() {
        for x in 0..frame.width {
            let ([x, y], _) = locate(view, frame, x, y);
            rgba.extend(view.texel(x, y).unwrap_or_default().map(byte));
        }
    }
    rgba
}

pub fn byte(component: f32) -> u8 {
    (f64::from(component) * 255.0).round_ties_even() as u8
}

pub fn of_samples(samples: &[[f32; 2]], height: u32) -> Vec<u8> {
    let (width, half) = (samples.len(), height as f32 / 2.0);
    let mut pixels = vec![BACKGROUND; width * height as usize];
    for (side, colour) in TRACES.into_iter().enumerate() {
        let row = |level: f32| {
            let row = half * (side as f32 + 0.5 - 0.48 * level.clamp(-1.0, 1.0));
            (row as usize).min(height as usize - 1)
        };
        pixels[row(0.0) * width..][..width].fill(AXIS);
        for x in 0..width {
            let [from, to] = [x.saturating_sub(1), x].map(|x| row(samples[x][side]));
            (from.min(to)..=from.max(to)).for_each(|row| pixels[row * width + x] = colour);
        }
    }
    pixels.into_flattened()
}
