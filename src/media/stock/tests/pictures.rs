use super::super::cube::direction;
use super::*;

/// The real pictures' means and deviations, and the mean difference between texels 1, 4, 16 and 64 apart.
const PHOTOGRAPHS: [(&str, [f64; 3], f64, [f64; 4]); 14] = [
    ("london", [147., 136., 123.], 67., [13.5, 26.5, 37., 52.]),
    ("abstract-1", [63., 70., 55.], 54., [3., 10., 24., 41.5]),
    ("abstract-2", [123., 102., 78.], 48., [22., 37.5, 45.5, 51.]),
    ("abstract-3", [130., 119., 106.], 35., [2., 6.5, 19., 30.5]),
    ("organic-1", [142., 122., 90.], 50., [11.5, 26.5, 41., 48.]),
    ("organic-2", [105., 69., 51.], 51., [10., 22., 40., 53.]),
    ("organic-3", [116., 113., 110.], 29., [12., 22., 28., 31.]),
    ("organic-4", [148., 117., 104.], 32., [9., 17.5, 25., 31.5]),
    ("rusty-metal", [121., 118., 123.], 18., [6., 10.5, 12., 16.]),
    ("pebbles", [94., 0., 0.], 40., [2., 8., 24.5, 41.]),
    ("rock-tiles", [153., 128., 115.], 27., [10., 18., 22.5, 28.]),
    ("wood", [147., 80., 41.], 19., [8., 15., 17.5, 19.5]),
    ("lichen", [80., 85., 80.], 51., [13.5, 31., 43.5, 52.]),
    ("stars", [85., 65., 49.], 34., [9.5, 20., 28., 32.5]),
];

/// The real cube maps' means: of all faces, of +Y and of -Y.
const CUBES: [(&str, [[f64; 3]; 3]); 6] = [
    ("forest", [[113., 111., 105.], [198., 208., 211.], [51., 44., 36.]]),
    ("uffizi-gallery", [[124., 119., 121.], [177., 173., 178.], [118., 112., 113.]]),
    ("st-peters-basilica", [[133., 84., 71.], [119., 80., 69.], [159., 96., 76.]]),
    ("uffizi-gallery-blurred", [[75., 70., 72.], [171., 166., 170.], [47., 42., 43.]]),
    ("forest-blurred", [[159., 156., 151.], [255., 255., 255.], [51., 44., 36.]]),
    ("st-peters-basilica-blurred", [[150., 104., 91.], [162., 134., 125.], [158., 95., 75.]]),
];

fn channels(name: &str) -> usize {
    if by_name(name).unwrap().one_channel { 1 } else { 3 }
}

#[test]
fn pictures_have_the_real_mean_and_contrast() {
    for (name, means, deviation, _) in PHOTOGRAPHS {
        let texels = Made::of(name).texels;
        for (channel, expected) in means.into_iter().enumerate() {
            assert_near(moments(texels, channel).0, expected, 0.6, &format!("{name}'s mean"));
        }
        let found = mean((0..channels(name)).map(|channel| moments(texels, channel).1));
        assert_near(found, deviation, 1.0, &format!("{name}'s deviation"));
        assert!(texels.iter().all(|texel| texel[3] == 255));
    }
}

/// Terrains and bump maps take their slopes from these differences.
#[test]
fn pictures_are_about_as_rough_as_the_real_ones_at_each_scale() {
    for (name, _, _, roughness) in PHOTOGRAPHS {
        let (made, channels) = (Made::of(name), channels(name));
        for (apart, expected) in [1, 4, 16, 64].into_iter().zip(roughness) {
            let places = grid(made.width - apart, made.height - apart).step_by(7);
            let pairs = places.flat_map(|(x, y)| [(x + apart, y), (x, y + apart)].map(|to| ((x, y), to)));
            let found = mean(pairs.map(|(a, b)| difference(made.at(a.0, a.1), made.at(b.0, b.1), channels)));
            assert_near(found, expected, 0.25 * expected, &format!("{name}'s difference over {apart}"));
        }
    }
}

#[test]
fn all_but_the_street_tile() {
    for (name, ..) in PHOTOGRAPHS {
        let (made, channels) = (Made::of(name), channels(name));
        let side = made.width;
        let columns = |x| mean((0..side).map(|y| difference(made.at(x, y), made.at(x + 1, y), channels)));
        let rows = |y| mean((0..side).map(|x| difference(made.at(x, y), made.at(x, y + 1), channels)));
        for step in [&columns as &dyn Fn(usize) -> f64, &rows] {
            let beside = mean([side - 3, side - 2, 0, 1].into_iter().map(step));
            assert_eq!(step(side - 1) < 1.5 * beside, name != "london", "{name}");
        }
    }
}

#[test]
fn cube_maps_have_the_real_means() {
    for (name, means) in CUBES {
        let made = Made::of(name);
        let faces: Vec<_> = made.texels.chunks(made.width * made.width).collect();
        for (texels, expected) in [made.texels, faces[2], faces[3]].into_iter().zip(means) {
            for (channel, expected) in expected.into_iter().enumerate() {
                assert_near(moments(texels, channel).0, expected, 2.5, &format!("a mean of {name}"));
            }
        }
        assert!(made.texels.iter().all(|texel| texel[3] == 255));
    }
}

#[test]
fn the_faces_of_a_cube_map_meet() {
    for (name, _) in CUBES {
        let Made { width: side, texels, .. } = Made::of(name);
        let is_outer = |at: usize| at == 0 || at == side - 1;
        let rim = (0..texels.len()).filter(|at| is_outer(at % side) || is_outer(at / side % side));
        let rim: Vec<_> = rim.map(|at| (at, direction(at, side))).collect();
        let (mut across, mut within) = (Vec::new(), Vec::new());
        for &(at, way) in rim.iter().step_by(side / 32 + 1) {
            let gap = |other: &[f32; 3]| (0..3).map(|axis| (way[axis] - other[axis]).powi(2)).sum::<f32>();
            let others = rim.iter().filter(|(other, _)| other / side / side != at / side / side);
            let nearest = others.min_by(|a, b| gap(&a.1).total_cmp(&gap(&b.1))).unwrap().0;
            across.push(difference(texels[at], texels[nearest], 3));
            let inner = |at: usize| at - at % side + (at % side).clamp(1, side - 2);
            within.push(difference(texels[at], texels[inner(at / side) * side + inner(at) % side], 3));
        }
        let (across, within) = (mean(across.into_iter()), mean(within.into_iter()));
        assert!(across < 1.3 * within, "{name} steps by {across} at its edges, and by {within} beside them");
    }
}
