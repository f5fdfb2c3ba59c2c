//! Parts folders from before their format had a version. They have no receipts, and name their job in
//! `settings.txt`. The text here is what was stored, and must not follow any renaming in the code.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use super::parts::folder_for;
use super::{Owner, Request};
use crate::batch::Scene;
use crate::batch::encode::Encoding;

pub const SETTINGS: &str = "settings.txt";

/// `None` if the folder has no such settings.
pub fn owner(folder: &Path, request: &Request, scene: &Scene) -> Option<Owner> {
    let text = fs::read_to_string(folder.join(SETTINGS)).ok().filter(|text| !text.is_empty())?;
    let (programs, others): (Vec<_>, Vec<_>) = text.lines().partition(|line| line.starts_with("program "));
    if others != settings(request, scene) || scene.events.is_some() || request.encoding.is_planar() {
        return Some(Owner::Other("it has other options".into()));
    }
    Some(Owner::Unproven { is_same_shader: programs == [program_line(scene)] })
}

fn settings(request: &Request, scene: &Scene) -> [String; 7] {
    let Encoding { format, size, rate, alpha, deep, quality, .. } = request.encoding;
    let mut format = format.to_string();
    format[..1].make_ascii_uppercase();
    let size = format!("Size {{ width: {}, height: {} }}", size.width, size.height);
    let rate = format!("Rate {{ frames: {}, seconds: {} }}", rate.frames, rate.seconds);
    [
        format!(
            "Encoding {{ format: {format}, size: {size}, rate: {rate}, alpha: {alpha}, deep: {deep}, quality: {quality} }}"
        ),
        format!("frames {}..{}", request.all.start, request.all.end),
        format!("time {}", scene.time),
        format!("mouse {:?}", scene.mouse),
        format!("date {:?}", scene.date),
        format!("samples {}", scene.options.samples),
        format!("set {:?}", scene.options.globals),
    ]
}

/// This can differ for one shader, since the translation or Rust's hasher may have changed. So a match shows
/// something, and a mismatch does not.
fn program_line(scene: &Scene) -> String {
    let mut hasher = DefaultHasher::new();
    scene.program.without_sound().to_string().hash(&mut hasher);
    scene.program.texture_files().iter().for_each(|file| fs::read(file).ok().hash(&mut hasher));
    format!("program {:x}", hasher.finish())
}

/// A GIF's default rate was 60 then, and the same command must still finish it.
pub fn has_unfinished_gif_at_60(output: &Path) -> bool {
    fs::read_to_string(folder_for(output).join(SETTINGS))
        .is_ok_and(|text| text.contains("format: Gif,") && text.contains("Rate { frames: 60, seconds: 1 }"))
}
