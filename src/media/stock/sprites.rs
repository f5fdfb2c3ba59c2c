//! The sprite strip: six frames of a winged hippo, trotting to the right.

use super::Texel;

const WIDTH: usize = 256;
const HEIGHT: usize = 32;
const FRAME_WIDTH: usize = 40;

const BODY: &[&str] = &[
    "                    ###  ###     ",
    "     ###############opo##opo#    ",
    "   ##oooooooooooooo#oooooooo#    ",
    "  #oolllllllllllloo#ooww#oww#    ",
    "###olloooooooooooo#ooow##ow####  ",
    "#o#ooooooooooooooo#ooooooolllll# ",
    "#o#ooooooooooooooo#oooooolll#l#l#",
    " ##ooooooooooooooo#oppoollllllll#",
    "  #ooooooooooooooo#oppoollllllll#",
    "  #ooooooooooooooo#ooooollllllll#",
    "  #sooooooooooooooo#ooo#lllllll##",
    "  #soooooooooooooooo#ooo#######s#",
    "  #ssooooooooooooooos#ssswsswss# ",
    "  #sssoooooooooooossss#########  ",
    "   #sssssssssssssssssssss#       ",
    "    #####################        ",
];

const LEG: &[&str] = &["#sss#", "#sss#", "#ooo#", "#yoy#", "#####"];

const WINGS: [&[&str]; 3] = [
    &["###       ", "#yy###    ", "#yyyyy##  ", " #yyyyyy# ", " ##yyyyyy#", "  #yyyyyy#", "   ###### "],
    &["", "", "", " ######## ", "#yyyyyyyy#", " ##yyyyyy#", "   ###### "],
    &["", "", "", "", "   ###### ", "  #yyyyyy#", " #yyyyyyy#", "#yyyyyy## ", "#yy####   ", "###       "],
];

/// For each frame: the first column, how far the body sinks, the wing, and how far the legs are swung.
const POSES: [[usize; 4]; 6] =
    [[3, 0, 0, 0], [3, 0, 1, 1], [3, 1, 2, 2], [3, 1, 2, 3], [2, 1, 1, 2], [3, 1, 0, 1]];

/// The eight colours. What is clear is white.
fn colour(letter: u8) -> Option<Texel> {
    let [red, green, blue] = match letter {
        b'#' => [0, 0, 0],
        b'o' => [226, 150, 214],
        b'l' => [255, 196, 232],
        b's' => [170, 108, 176],
        b'p' => [255, 92, 150],
        b'y' => [255, 222, 130],
        b'e' => [60, 130, 220],
        b'w' => [255, 255, 255],
        _ => return None,
    };
    Some([red, green, blue, u8::MAX])
}

pub(super) fn make() -> Vec<Texel> {
    let mut texels = vec![[255, 255, 255, 0]; WIDTH * HEIGHT];
    for (frame, [column, sink, wing, swing]) in POSES.into_iter().enumerate() {
        let mut stamp = |rows: &[&str], x: usize, y: usize| {
            for (down, row) in rows.iter().enumerate() {
                let start = (y + down) * WIDTH + frame * FRAME_WIDTH + column + x;
                for (texel, letter) in texels[start..].iter_mut().zip(row.bytes()) {
                    *texel = colour(letter).unwrap_or(*texel);
                }
            }
        };
        for x in [9 - swing, 21 - swing] {
            stamp(LEG, x, 20 + sink);
        }
        stamp(BODY, 0, 6 + sink);
        for x in [3 + swing, 15 + swing] {
            stamp(LEG, x, 21);
        }
        stamp(WINGS[wing], 6, 6 + sink);
        stamp(&["e   e"], 23, 9 + sink);
    }
    texels
}
