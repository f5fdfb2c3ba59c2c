//! The [stand-ins](super::stock) as sources. Each is flipped, filtered and looped as its real file would be.

use std::sync::atomic::AtomicBool;

use image::{DynamicImage, RgbaImage};
use tetra_runtime::texture::{Format, Texture};

use super::audio::{Analyser, RATE, Signal};
use super::stock::{Film, Kind, Stock};
use super::{Context, Moment, Source, cubemap, picture, texels, volume};
use crate::program::Channel;
use crate::program::diagnostic::Error;

pub(super) fn open(
    stock: &'static Stock,
    channel: &Channel,
    context: &Context,
) -> Result<Box<dyn Source>, Error> {
    let ([width, height, _], room) = (stock.size, context.room);
    let as_picture = |rgba: Vec<u8>| {
        DynamicImage::from(RgbaImage::from_raw(width, height, rgba).expect("a stand-in has its stated size"))
    };
    Ok(match stock.kind {
        Kind::Picture => {
            Box::new(picture::still(as_picture(stock.make(context.compile)?), true, channel, room)?)
        }
        Kind::Cubemap => {
            let rgba = stock.make(context.compile)?;
            let faces = rgba.chunks(rgba.len() / 6).map(|face| as_picture(face.to_vec())).collect();
            Box::new(cubemap::from_faces(faces, true, channel, room)?)
        }
        Kind::Volume => {
            let rgba = stock.make(context.compile)?;
            Box::new(volume::from_components(&rgba, 4, Format::Bytes, stock.size, channel, room)?)
        }
        Kind::Video => Box::new(Projector {
            film: stock.film(context.compile)?,
            seconds: stock.seconds,
            channel: channel.clone(),
            texture: texels::for_bytes([width, height], channel, room)?,
            shown: None,
        }),
        Kind::Music => Box::new(Analyser::new(signal(stock), channel)),
    })
}

struct Projector {
    film: Film,
    /// 0 if it never loops.
    seconds: f64,
    channel: Channel,
    texture: Texture,
    shown: Option<u64>,
}

impl Source for Projector {
    fn texture(&self) -> &Texture {
        &self.texture
    }

    fn show(&mut self, moment: &Moment) -> Result<f64, Error> {
        let time = moment.time.max(0.0);
        let position = if self.seconds > 0.0 { time % self.seconds } else { time };
        let (number, rgba) = self.film.picture(position)?;
        if self.shown.replace(number) != Some(number) {
            texels::set_bytes(&mut self.texture, rgba, &self.channel);
        }
        Ok(position)
    }
}

pub(super) fn signal(stock: &'static Stock) -> Box<dyn Signal> {
    Box::new(Tune(stock))
}

struct Tune(&'static Stock);

impl Signal for Tune {
    fn rate(&self) -> u32 {
        RATE
    }

    fn known_length(&self) -> Option<u64> {
        (self.0.seconds > 0.0).then(|| (self.0.seconds * f64::from(RATE)).round() as u64)
    }

    fn read_on(&mut self, first: u64, out: &mut [[f32; 2]], _: &AtomicBool) -> Result<(), Error> {
        let length = self.known_length().unwrap_or(u64::MAX);
        let mut mono = vec![0.0; out.len()];
        let mut done = 0;
        while done < mono.len() {
            let start = (first + done as u64) % length;
            let count = (length - start).min((mono.len() - done) as u64) as usize;
            self.0.samples(start as i64, &mut mono[done..done + count]);
            done += count;
        }
        out.iter_mut().zip(mono).for_each(|(pair, sample)| *pair = [sample; 2]);
        Ok(())
    }
}
