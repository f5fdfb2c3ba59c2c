//! Renders a clip as `tetra render` does, and sends the file to the page.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use serde_json::json;
use tetra::{Events, Frame, Renderer, Soundtrack};

use super::picture::check_size;
use super::protocol::{ClipOrder, Outcome, Problem, Refusal, place_in_time};
use super::settings::Settings;
use super::shader::{Latest, Loaded};
use super::worker::{Outbox, spawn};
use crate::batch::encode::Format;
use crate::batch::output::{Inputs, Pattern, Request};
use crate::batch::{Job, Rate, Remote, Scene, Size};
use crate::cli::options::EncodingOptions;
use crate::terminal::Failure;

const PART_BYTES: u64 = 1 << 20;

/// A clip on its way. Dropping this cancels it.
pub struct Clip {
    pub remote: Arc<Remote>,
    thread: JoinHandle<()>,
}

impl Clip {
    pub fn start(
        id: u32,
        order: ClipOrder,
        latest: Latest,
        settings: Arc<Settings>,
        outbox: Outbox,
    ) -> io::Result<Self> {
        let remote = Arc::new(Remote::default());
        let own = Arc::clone(&remote);
        let thread = spawn("clip", move || {
            outbox.answer(id, || {
                let made = make(&order, &*latest.get()?, &settings, &own, |part| outbox.attach(id, part));
                if own.is_cancelled() { Err(Refusal::Cancelled) } else { made }
            });
        })?;
        Ok(Self { remote, thread })
    }

    pub fn is_running(&self) -> bool {
        !self.thread.is_finished()
    }
}

impl Drop for Clip {
    fn drop(&mut self) {
        self.remote.cancel();
    }
}

fn make(
    order: &ClipOrder,
    loaded: &Loaded,
    settings: &Settings,
    remote: &Remote,
    send: impl Fn(&[u8]),
) -> Outcome {
    let unwritable = |cause: io::Error| Refusal::from(format!("cannot keep the clip: {cause}"));
    let folder = settings.uploads.scratch_folder().map_err(unwritable)?;
    let request = plan(order, folder.path())?;
    let path = request.path();
    let mut warnings =
        Vec::from_iter(request.encoding.warnings().into_iter().map(|it| Problem::from(it.to_owned())));
    match render(order, loaded, request, remote) {
        // Pixels that raise errors leave a clip all the same.
        Err(Failure::Stored { report, .. }) if path.is_file() => warnings.push(report.into()),
        rendered => rendered?,
    }
    let (file, mut part) = (File::open(path).map_err(unwritable)?, Vec::new());
    while !remote.is_cancelled() && (&file).take(PART_BYTES).read_to_end(&mut part).map_err(unwritable)? > 0 {
        send(&std::mem::take(&mut part));
    }
    Ok(json!({ "warnings": warnings }))
}

fn plan(order: &ClipOrder, folder: &Path) -> Result<Request, Refusal> {
    let ClipOrder { width, height, rate, frames, .. } = *order;
    check_size(width, height)?;
    if width == 0 || height == 0 || !(1..=1000).contains(&rate) || !(1..=Frame::LAST_NUMBER).contains(&frames)
    {
        return Err(format!("a clip cannot have {frames} frames of {width}x{height}, {rate} a second").into());
    }
    let format = <Format as clap::ValueEnum>::from_str(&order.format, true).ok().filter(|it| it.holds_many());
    let format = format.ok_or_else(|| format!("a clip is one of {}", Format::list(Format::holds_many)))?;
    let encoding =
        EncodingOptions::default().encoding(format, Size { width, height }, Rate::reduced(rate, 1))?;
    let pattern = Pattern::unnumbered(&folder.join(format!("clip.{format}")), &[]);
    Ok(Request { pattern, encoding, all: 0..frames, mine: 0..frames, resume: false }.checked()?)
}

fn render(order: &ClipOrder, loaded: &Loaded, request: Request, remote: &Remote) -> Result<(), Failure> {
    let (program, events) = (&loaded.program, Events::parse("the page's events", &order.events)?);
    let mut options = loaded.options.clone();
    (options.samples, options.clamp_samples) = (order.samples, true);
    let mut renderer = Renderer::new(program, &options)?;
    let frame = &|number| {
        let mut frame = Frame::new(order.width, order.height);
        place_in_time(&mut frame, number, order.rate.into(), Some(order.start_date));
        frame.progress = Some(number as f32 / (order.frames - 1).max(1) as f32);
        events.apply(&mut frame);
        frame
    };
    // The sound has the controls as they are now, since it takes no events.
    let format = request.encoding.format;
    let mut track = match format == Format::Wav || format.is_video() {
        true => Soundtrack::new(program, &loaded.options_with(&order.uniforms))?,
        false => None,
    };
    if format == Format::Wav && track.is_none() {
        return Err(Failure::Other(
            "the shader makes no sound: that needs a mainSound or an audio channel".into(),
        ));
    }
    track.iter().map(Soundtrack::progress).chain([renderer.progress()]).for_each(|it| remote.govern(it));
    let job = Job {
        name: "the shader".into(),
        scene: Scene { program, options: &options, frame, time: 0.0, mouse: None, date: None, events: None },
        request,
        allows_pixel_errors: false,
        stats: None,
        shows_progress: false,
        quiet: true,
        remote: Some(remote),
    };
    job.render(&mut renderer, track.as_mut(), &Inputs::default(), Duration::ZERO)
}
