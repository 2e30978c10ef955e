//! A [`Sequence`] exports an animation as numbered pictures.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::{Depth, ExportError, Exporter};
use crate::base::files::{self, WriteError};
use crate::compile::{Request, StudioView};

/// Frame k shows the request's time plus k / `fps`.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Sequence {
    pub frames: RangeInclusive<u32>,
    pub fps: f64,
}

/// The path with the longest run of `#` in its name replaced by the frame's number, padded to that width.
pub fn numbered(pattern: &Path, frame: u32) -> Option<PathBuf> {
    let name = pattern.file_name()?.to_str()?;
    let run = name.split(|letter| letter != '#').filter(|run| !run.is_empty()).max_by_key(|run| run.len())?;
    let (before, after) = name.rsplit_once(run)?;
    Some(pattern.with_file_name(format!("{before}{frame:0width$}{after}", width = run.len())))
}

impl Exporter {
    /// Returns the files that it wrote.
    pub fn sequence(
        &mut self,
        request: &Request,
        view: StudioView,
        pattern: &Path,
        depth: Depth,
        Sequence { frames, fps }: &Sequence,
    ) -> Result<Vec<PathBuf>, ExportError> {
        let folder = files::folder_of(pattern);
        std::fs::create_dir_all(folder).map_err(WriteError::at(folder))?;
        let whole = self.job.clone();
        let count = frames.end().saturating_sub(*frames.start()) as usize + 1;
        let mut paths = Vec::new();
        for (index, frame) in frames.clone().enumerate() {
            let unmarked = || ExportError::Unsuitable("the name must hold #### for the frame's number".to_owned());
            let path = numbered(pattern, frame).ok_or_else(unmarked)?;
            self.job = whole.part(index, count);
            let time = request.time + f64::from(frame) / fps;
            let written = self.picture(&Request { time, ..request.clone() }, view, &path, depth);
            self.job = whole.clone();
            written?;
            paths.push(path);
        }
        Ok(paths)
    }
}
