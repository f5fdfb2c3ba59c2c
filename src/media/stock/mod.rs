//! Shadertoy's stock media, and stand-ins of our own making for when the real files are not at hand.
//!
//! A stand-in has the same bits on every machine. Its arithmetic is integers, correctly rounded float
//! operations, and shaders run by our own engines.

mod blue_noise;
mod cache;
mod catalogue;
mod cube;
mod film;
mod font;
mod grade;
mod music;
mod noise;
mod sprites;
#[cfg(test)]
mod tests;

use std::path::Path;

use catalogue::Recipe;
pub(crate) use catalogue::{Kind, Stock, all, by_name, by_path, microphone, stream, webcam};
pub(crate) use film::Film;

use crate::program::diagnostic::{Error, ErrorKind};

/// A compiled shader. Given a size and `iTime`, it fills RGBA bytes from the top row.
pub(crate) type Drawing = Box<dyn FnMut([u32; 2], f32, &mut [u8]) -> Result<(), Error> + Send + Sync>;

/// Compiles GLSL. The renderer builds on this folder, so it hands this in.
pub(crate) type Compile<'a> = &'a dyn Fn(&str) -> Result<Drawing, Error>;

type Texel = [u8; 4];

impl Stock {
    /// A picture's, cube map's or volume's RGBA texels in file order: top row first, and face after face.
    pub(crate) fn make(&self, compile: Compile) -> Result<Vec<u8>, Error> {
        self.make_with_cache(compile, cache::root().as_deref())
    }

    fn make_with_cache(&self, compile: Compile, root: Option<&Path>) -> Result<Vec<u8>, Error> {
        let Some(root) = root else { return self.make_afresh(compile) };
        let recipe = match self.recipe {
            Recipe::Slow(_) => String::new(),
            Recipe::Picture { .. } | Recipe::Cube { .. } => format!("{:?}", self.recipe),
            _ => return self.make_afresh(compile),
        };
        let entry = cache::Entry::new(root, self.name, &recipe);
        let length = 4 * self.size.iter().product::<u32>() as usize;
        if let Some(texels) = entry.read(length) {
            return Ok(texels);
        }
        let texels = self.make_afresh(compile)?;
        entry.write(&texels);
        Ok(texels)
    }

    fn make_afresh(&self, compile: Compile) -> Result<Vec<u8>, Error> {
        let [width, height, _] = self.size;
        let texels = match self.recipe {
            Recipe::Quick(make) | Recipe::Slow(make) => make(),
            Recipe::Picture { source, mean, deviation } => {
                let mut texels = draw(compile, source, [width, height])?;
                grade::picture(&mut texels, mean, deviation);
                if self.one_channel {
                    texels.iter_mut().for_each(|texel| *texel = red(texel[0]));
                }
                texels
            }
            Recipe::Cube { source, blurred, means } => {
                let side = if blurred { cube::SIDE_BEFORE_BLUR } else { width };
                let mut texels = draw(compile, source, [side, 6 * side])?;
                if blurred {
                    texels = cube::blur(&texels, width as usize);
                }
                grade::cube(&mut texels, width as usize, means);
                texels
            }
            Recipe::Film(_) | Recipe::Music(_) => return Err(self.is_not("a still picture")),
        };
        Ok(texels.into_flattened())
    }

    /// A video's moving picture.
    pub(crate) fn film(&self, compile: Compile) -> Result<Film, Error> {
        let Recipe::Film(source) = self.recipe else { return Err(self.is_not("a video")) };
        Ok(Film::new(compile(source)?, [self.size[0], self.size[1]]))
    }

    /// Mono samples at 44,100 Hz from sample `first` on. Before the start, and for all but music, they are 0.
    pub(crate) fn samples(&self, first: i64, out: &mut [f32]) {
        match &self.recipe {
            Recipe::Music(tune) => tune.play(first, out),
            _ => out.fill(0.0),
        }
    }

    fn is_not(&self, what: &str) -> Error {
        Error::new(ErrorKind::Media, format!("`stock:{}` is not {what}", self.name))
    }
}

fn draw(compile: Compile, source: &str, size: [u32; 2]) -> Result<Vec<Texel>, Error> {
    let mut texels = vec![[0; 4]; size[0] as usize * size[1] as usize];
    compile(source)?(size, 0.0, texels.as_flattened_mut())?;
    Ok(texels)
}

/// How a one-channel texture reads.
fn red(value: u8) -> Texel {
    [value, 0, 0, u8::MAX]
}
