//! Holds the stand-ins against what was measured of the site's files.

mod cache;
mod catalogue;
mod moving;
mod pictures;
mod structure;

use std::sync::OnceLock;

use super::catalogue::all;
use super::{Drawing, Error, Kind, Stock, Texel, by_name};
use crate::options::Options;

fn compile(source: &str) -> Result<Drawing, Error> {
    crate::render::stand_in::compiler(&Options::default())(source)
}

fn stills() -> impl Iterator<Item = &'static Stock> {
    all().iter().filter(|stock| !matches!(stock.kind, Kind::Video | Kind::Music))
}

/// A stand-in's texels. Each is made once for all tests, and never comes from the user's cache.
#[derive(Clone, Copy)]
struct Made {
    width: usize,
    height: usize,
    texels: &'static [Texel],
}

impl Made {
    fn of(name: &str) -> Self {
        static MADE: [OnceLock<Vec<u8>>; 30] = [const { OnceLock::new() }; 30];
        let (number, stock) = stills().enumerate().find(|(_, stock)| stock.name == name).unwrap();
        let texels = MADE[number].get_or_init(|| stock.make_afresh(&compile).unwrap()).as_chunks().0;
        let width = stock.size[0] as usize;
        Self { width, height: texels.len() / width, texels }
    }

    /// Wraps around.
    fn at(self, x: usize, y: usize) -> Texel {
        self.texels[y % self.height * self.width + x % self.width]
    }

    fn places(self) -> impl Iterator<Item = (usize, usize)> + Clone {
        grid(self.width, self.height)
    }
}

fn grid(width: usize, height: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    sum / count
}

/// The mean and standard deviation of one channel.
fn moments(texels: &[Texel], channel: usize) -> (f64, f64) {
    let values = texels.iter().map(|texel| f64::from(texel[channel]));
    let middle = mean(values.clone());
    (middle, mean(values.map(|value| (value - middle).powi(2))).sqrt())
}

/// How far apart two texels' first `channels` are, on average.
fn difference(a: Texel, b: Texel, channels: usize) -> f64 {
    mean((0..channels).map(|channel| f64::from(a[channel].abs_diff(b[channel]))))
}

fn digest(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_hex()[..16].to_owned()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert!((found - expected).abs() <= tolerance, "{what} is {found:.2}, and should be {expected}");
}

/// Renders on other machines, cached files and resumed jobs all rely on these. If one must change,
/// raise the number in the cache's folder name too.
#[test]
fn every_stand_in_has_its_pinned_bits() {
    let mut found = String::new();
    for stock in all() {
        let digest = match stock.kind {
            Kind::Video => digest(stock.film(&compile).unwrap().picture(12.3).unwrap().1),
            Kind::Music => {
                let mut samples = vec![0.0; 44_100];
                stock.samples(1_000_000, &mut samples);
                digest(&samples.iter().flat_map(|sample| sample.to_le_bytes()).collect::<Vec<_>>())
            }
            _ => digest(Made::of(stock.name).texels.as_flattened()),
        };
        found += &format!("{digest} {}\n", stock.name);
    }
    assert!(found.lines().eq(include_str!("digests.txt").lines()), "the digests are now:\n{found}");
}
