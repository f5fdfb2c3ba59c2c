//! Wires the file that a shader filters.

use std::path::Path;

use tetra_runtime::texture::{Filter, Wrap};

use super::channel::{self, plays};
use super::wiring::first_read;
use crate::media::stock::Kind;
use crate::program::{Channel, Input, MediaFile, Pass, PassKind, Program};

/// Whether a channel of a pass should take the input.
type Rule<'a> = &'a dyn Fn(&Pass, usize) -> bool;

impl Program {
    /// Makes a picture, a video, an audio file or a numbered sequence the program's channel 0, in place of any
    /// earlier input. [`Renderer::reload`](crate::Renderer::reload) then goes on without compiling again.
    ///
    /// It is sampled as the picture or video that it replaces was, or else linear and clamped. Where channel 0 reads
    /// a buffer, it stays so, and the input goes to the passes that feed it.
    pub fn set_input(&mut self, path: impl AsRef<Path>) {
        let file = MediaFile::in_memory(path.as_ref());
        let input = Input::Image(file.unwrap_or_else(|| MediaFile::Path(path.as_ref().into())));
        if self.input.replace(path.as_ref().into()).is_none() {
            self.input_channels = self.channels_for(plays(&input).unwrap_or(Kind::Video));
        }
        for pass in &mut self.passes {
            for &(_, number) in self.input_channels.iter().filter(|(kind, _)| *kind == pass.kind) {
                let sampling = match pass.channels[number].take() {
                    Some(old @ Channel { input: Input::Image(_), .. }) => old,
                    _ => Channel {
                        filter: Filter::Linear,
                        wrap: Wrap::Clamp,
                        ..channel::with_defaults(input.clone())
                    },
                };
                pass.channels[number] = Some(Channel { input: input.clone(), ..sampling });
            }
        }
    }

    /// The channels that the first rule to fit any gives. A pass's noise texture is kept if another wants a video.
    fn channels_for(&self, kind: Kind) -> Vec<(PassKind, usize)> {
        let input =
            |pass: &Pass, number: usize| pass.channels[number].as_ref().map(|channel| channel.input.clone());
        let has_kind =
            |pass: &Pass, number: usize| input(pass, number).as_ref().and_then(plays) == Some(kind);
        let is_free = |pass: &Pass| matches!(input(pass, 0), None | Some(Input::Blank));
        let is_flat =
            |pass: &Pass| matches!(input(pass, 0), Some(Input::Image(_) | Input::Music(_) | Input::Audio));
        let rules: [Rule; 4] = [
            &|pass, number| {
                number == 0 && (has_kind(pass, 0) || is_free(pass) && first_read(&pass.code, 0).is_some())
            },
            &|pass, number| number == 0 && is_flat(pass),
            &has_kind,
            &|pass, number| number == 0 && is_free(pass) && pass.kind == PassKind::Image,
        ];
        for rule in rules {
            let mut chosen = Vec::new();
            for pass in self.passes.iter().filter(|pass| pass.kind != PassKind::Sound) {
                chosen.extend(
                    (0..pass.channels.len())
                        .filter(|&number| rule(pass, number))
                        .map(|number| (pass.kind, number)),
                );
            }
            if !chosen.is_empty() {
                return chosen;
            }
        }
        Vec::new()
    }
}
