//! From high dynamic range, as phones record it, to the sRGB that shaders expect.
//!
//! Diffuse white is taken to be 203 nits, as in BT.2408, and what is brighter than half of that is eased into
//! the range that is left. All curves are tables, so the bytes are the same on every machine.

use rayon::prelude::*;

const WHITE_NITS: f64 = 203.0;

/// The display that HLG is shown on.
const HLG_PEAK_NITS: f64 = 1000.0;

/// Light is kept as it is up to this share of white.
const KNEE: f32 = 0.5;

const TO_BT709: [[f32; 3]; 3] =
    [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]];

const STEPS: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Transfer {
    Hlg,
    Pq,
}

impl Transfer {
    /// From ffprobe's `color_transfer`.
    pub fn tagged(tag: &str) -> Option<Self> {
        match tag {
            "arib-std-b67" => Some(Self::Hlg),
            "smpte2084" => Some(Self::Pq),
            _ => None,
        }
    }

    /// The light of a signal, by BT.2100: in whites for PQ, and as a share of the scene's peak for HLG.
    fn light(self, signal: f64) -> f64 {
        match self {
            Self::Hlg if signal <= 0.5 => signal * signal / 3.0,
            Self::Hlg => (libm::exp((signal - 0.559_910_73) / 0.178_832_77) + 0.284_668_92) / 12.0,
            Self::Pq => {
                let root = libm::pow(signal, 1.0 / 78.843_75);
                let ratio = (root - 0.835_937_5).max(0.0) / (18.851_562_5 - 18.6875 * root);
                10_000.0 / WHITE_NITS * libm::pow(ratio, 1.0 / 0.159_301_757_812_5)
            }
        }
    }
}

pub(in crate::media) struct ToneMap {
    has_wide_primaries: bool,
    /// By signal.
    light: Vec<f32>,
    /// What HLG's display multiplies by, by the square root of the luminance. Empty for PQ.
    gain: Vec<f32>,
    /// By the square root of the light, which spaces the steps finely near black.
    srgb: Vec<u8>,
}

fn table<T>(value: impl Fn(f64) -> T) -> Vec<T> {
    (0..STEPS).map(|step| value(step as f64 / (STEPS - 1) as f64)).collect()
}

fn by_root(light: f32) -> usize {
    ((light.sqrt() * (STEPS - 1) as f32 + 0.5) as usize).min(STEPS - 1)
}

impl ToneMap {
    pub(super) fn new(transfer: Transfer, has_wide_primaries: bool) -> Self {
        let gain = |root: f64| (HLG_PEAK_NITS / WHITE_NITS * libm::pow(root * root, 0.2)) as f32;
        let srgb = |root: f64| match root * root {
            light if light <= 0.003_130_8 => 12.92 * light,
            light => 1.055 * libm::pow(light, 1.0 / 2.4) - 0.055,
        };
        Self {
            has_wide_primaries,
            light: table(|signal| transfer.light(signal) as f32),
            gain: if transfer == Transfer::Hlg { table(gain) } else { Vec::new() },
            srgb: table(|root| (255.0 * srgb(root)).round() as u8),
        }
    }

    /// From little-endian 16-bit RGB, on the threads of the current pool.
    pub(super) fn to_rgba(&self, signals: &[u8]) -> Vec<u8> {
        let pixels = signals.as_chunks::<2>().0.as_chunks::<3>().0.par_iter().with_min_len(1 << 14);
        pixels.map(|pixel| self.pixel(pixel.map(u16::from_le_bytes))).collect::<Vec<_>>().into_flattened()
    }

    fn pixel(&self, signal: [u16; 3]) -> [u8; 4] {
        let mut light = signal.map(|level| self.light[usize::from(level) * STEPS / 65_536]);
        let dot = |[a, b, c]: [f32; 3], [red, green, blue]: [f32; 3]| a * red + b * green + c * blue;
        if let Some(gain) = self.gain.get(by_root(dot([0.2627, 0.678, 0.0593], light))) {
            light = light.map(|part| part * gain);
        }
        if self.has_wide_primaries {
            light = TO_BT709.map(|row| dot(row, light).max(0.0));
        }
        // Scaling all three alike keeps the hue.
        let peak = light[0].max(light[1]).max(light[2]);
        let over = (peak - KNEE) / (1.0 - KNEE);
        let scale = if over > 0.0 { (KNEE + (1.0 - KNEE) * over / (1.0 + over)) / peak } else { 1.0 };
        let [red, green, blue] = light.map(|part| self.srgb[by_root(part * scale)]);
        [red, green, blue, u8::MAX]
    }
}
