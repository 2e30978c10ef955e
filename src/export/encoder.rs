//! An [`Encoder`] compresses and writes one picture on a thread of its own, while the next rows and the next picture
//! are computed.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;

use super::Pending;
use super::encode::{FileLayout, encode};
use super::padding::Padder;
use crate::base::files::WriteError;

/// How far the computing may run ahead. A band has half a million pixels.
const QUEUED_BANDS: usize = 32;

/// Where a picture's bytes go.
pub(super) trait Sink: Send + 'static {
    fn writer(&mut self) -> impl Write + Seek;
}

impl Sink for Pending {
    fn writer(&mut self) -> impl Write + Seek {
        self.file.writer()
    }
}

impl Sink for Vec<u8> {
    fn writer(&mut self) -> impl Write + Seek {
        io::Cursor::new(self)
    }
}

/// The thread has given up, and [`Encoder::finish`] says why.
pub(super) struct EncoderStopped;

pub(super) struct Encoder<S> {
    layout: FileLayout,
    path: PathBuf,
    padder: Option<Padder>,
    bands: Option<SyncSender<Vec<u8>>>,
    thread: Option<JoinHandle<io::Result<S>>>,
}

impl<S: Sink> Encoder<S> {
    /// `path` is what errors name.
    pub fn start(layout: FileLayout, is_padded: bool, mut sink: S, path: &Path) -> Result<Self, WriteError> {
        let (bands, receiver) = sync_channel(QUEUED_BANDS);
        let work = move || encode(layout, receiver.into_iter(), sink.writer()).map(|()| sink);
        let thread = std::thread::Builder::new().name("encoder".to_owned()).spawn(work);
        Ok(Self {
            layout,
            path: path.to_owned(),
            padder: is_padded.then(|| layout.padder()),
            bands: Some(bands),
            thread: Some(thread.map_err(WriteError::at(path))?),
        })
    }

    /// Takes whole rows.
    pub fn push(&mut self, floats: &[f32]) -> Result<(), EncoderStopped> {
        let packed = self.layout.pack(floats);
        let bands = self.bands.as_ref().ok_or(EncoderStopped)?;
        match &mut self.padder {
            Some(padder) => padder.push(floats, &packed, |bytes| send(bands, bytes)).map_err(|_| EncoderStopped),
            None => bands.send(packed).map_err(|_| EncoderStopped),
        }
    }

    /// Says that all rows have come. The thread goes on by itself.
    pub fn close(&mut self) {
        let bands = self.bands.take();
        let padder = self.padder.take();
        if let (Some(bands), Some(padder)) = (bands, padder) {
            // If this fails, the thread has an error to report.
            padder.finish(|bytes| send(&bands, bytes)).ok();
        }
    }

    pub fn finish(mut self) -> Result<S, WriteError> {
        self.close();
        let outcome = self.thread.take().and_then(|thread| thread.join().ok());
        outcome
            .unwrap_or_else(|| Err(io::Error::other("internal error in the encoder")))
            .map_err(WriteError::at(&self.path))
    }
}

/// In pieces, so that a large window of padded rows is never held twice.
fn send(bands: &SyncSender<Vec<u8>>, bytes: &[u8]) -> io::Result<()> {
    const PIECE_BYTES: usize = 1 << 21;
    bytes.chunks(PIECE_BYTES).try_for_each(|piece| bands.send(piece.to_vec()).map_err(io::Error::other))
}

impl<S> Drop for Encoder<S> {
    /// Waiting lets an abandoned picture remove its unfinished file.
    fn drop(&mut self) {
        self.bands = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
