//! Values are gathered frame by frame, and wait on the disk until the USD file gets to them.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use bytemuck::Pod;

/// The frame of a value, or none for one that stands for all time.
pub type TimeCode = Option<u32>;

pub struct Attribute {
    /// Its type and its name.
    declaration: &'static str,
    spool: BufWriter<File>,
    is_sampled: bool,
    /// Whether the list that is being written has an item.
    has_item: bool,
}

impl Attribute {
    pub fn new(declaration: &'static str, folder: &Path) -> io::Result<Self> {
        let spool = BufWriter::with_capacity(1 << 16, tempfile::tempfile_in(folder)?);
        Ok(Self { declaration, spool, is_sampled: false, has_item: false })
    }

    fn begin(&mut self, frame: TimeCode) -> io::Result<()> {
        self.is_sampled = frame.is_some();
        if let Some(frame) = frame {
            write!(self.spool, "            {frame}: ")?;
        }
        Ok(())
    }

    fn end(&mut self) -> io::Result<()> {
        self.spool.write_all(if self.is_sampled { b",\n" } else { b"\n" })
    }

    pub fn set(&mut self, frame: TimeCode, value: impl Display) -> io::Result<()> {
        self.begin(frame)?;
        write!(self.spool, "{value}")?;
        self.end()
    }

    pub fn begin_list(&mut self, frame: TimeCode) -> io::Result<()> {
        self.has_item = false;
        self.begin(frame)?;
        self.spool.write_all(b"[")
    }

    pub fn push(&mut self, item: impl Display) -> io::Result<()> {
        let separator = if self.has_item { "," } else { "" };
        self.has_item = true;
        write!(self.spool, "{separator}{item}")
    }

    pub fn end_list(&mut self) -> io::Result<()> {
        self.spool.write_all(b"]")?;
        self.end()
    }

    pub fn write_to(self, out: &mut impl Write) -> io::Result<()> {
        let mut values = self.spool.into_inner()?;
        values.rewind()?;
        write!(out, "        {}{}", self.declaration, if self.is_sampled { ".timeSamples = {\n" } else { " = " })?;
        io::copy(&mut values, out)?;
        out.write_all(if self.is_sampled { b"        }\n" } else { b"" })
    }
}

/// A record for each of some things in each frame. They are added by frames, and read by things.
pub struct FrameRecords<T> {
    file: File,
    /// The records of the first frame.
    pub first: Vec<T>,
    frames: usize,
}

impl<T: Pod> FrameRecords<T> {
    pub fn new(folder: &Path) -> io::Result<Self> {
        Ok(Self { file: tempfile::tempfile_in(folder)?, first: Vec::new(), frames: 0 })
    }

    /// Things that the first frame did not have are left out, and those that are missing stay as they were then.
    pub fn add_frame(&mut self, records: &[T]) -> io::Result<()> {
        if self.frames == 0 {
            self.first = records.to_vec();
        }
        let row: Vec<T> =
            self.first.iter().enumerate().map(|(index, first)| *records.get(index).unwrap_or(first)).collect();
        self.frames += 1;
        self.file.write_all(bytemuck::cast_slice(&row))
    }

    pub fn record(&self, thing: usize, frame: usize) -> io::Result<T> {
        let mut file = &self.file;
        let mut record = T::zeroed();
        let index = frame * self.first.len() + thing;
        file.seek(SeekFrom::Start((index * size_of::<T>()) as u64))?;
        file.read_exact(bytemuck::bytes_of_mut(&mut record))?;
        Ok(record)
    }
}
