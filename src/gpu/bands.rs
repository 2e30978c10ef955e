//! Bands divide a dispatch into submissions that each take about the same short time.
//!
//! A long submission stalls the window, and after 2 s Windows resets the GPU. A shader's cost depends on its numbers,
//! its inputs and the place in the picture, so nothing is carried over from one dispatch to the next, and each
//! submission takes its rows from zones all over the picture.

use std::ops::Range;
use std::time::Duration;

/// The most bands in a submission.
pub const ZONES: usize = 4;
/// The first submission, whose speed is not known yet.
const FIRST_PIXELS: u32 = 32_768;
/// How many times larger a submission may be than the one before.
const GROWTH_LIMIT: f64 = 32.0;

/// A row here is as many rows of pixels as a shader fills together.
pub struct Bands {
    /// What is left of each zone.
    zones: Vec<Range<u32>>,
    /// How many rows the next submission takes.
    rows: u32,
    submission_time: Duration,
}

impl Bands {
    pub fn new(rows: u32, pixels_per_row: u32, submission_time: Duration) -> Self {
        let first_rows = (FIRST_PIXELS / pixels_per_row).max(1);
        let count = if rows <= first_rows { 1 } else { ZONES as u32 };
        let zones = (0..count).map(|zone| rows * zone / count..rows * (zone + 1) / count);
        Self { zones: zones.filter(|zone| !zone.is_empty()).collect(), rows: first_rows, submission_time }
    }

    /// The bands of the next submission. There are none when the picture is complete.
    pub fn next_submission(&mut self) -> Vec<Range<u32>> {
        let mut bands = Vec::new();
        let mut left = self.rows;
        for (index, zone) in self.zones.iter_mut().enumerate().rev() {
            let end = zone.end.min(zone.start + left.div_ceil(index as u32 + 1));
            left -= end - zone.start;
            bands.extend((end > zone.start).then_some(zone.start..end));
            zone.start = end;
        }
        self.zones.retain(|zone| !zone.is_empty());
        // With fewer rows than zones, the zones take turns.
        if !self.zones.is_empty() {
            let turn = bands.len() % self.zones.len();
            self.zones.rotate_right(turn);
        }
        bands
    }

    /// Sizes the next submission by how long the last one took.
    pub fn record(&mut self, time: Duration) {
        let growth = self.submission_time.div_duration_f64(time).min(GROWTH_LIMIT);
        self.rows = (f64::from(self.rows) * growth).clamp(1.0, f64::from(u16::MAX)) as u32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AIM: Duration = Duration::from_millis(100);

    /// The time of each submission of 128 rows, each of which must be covered once.
    fn times(pixels_per_row: u32, cost: impl Fn(u32) -> Duration) -> Vec<Duration> {
        let (mut bands, mut covered, mut times) = (Bands::new(128, pixels_per_row, AIM), Vec::new(), Vec::new());
        loop {
            let rows: Vec<u32> = bands.next_submission().into_iter().flatten().collect();
            if rows.is_empty() {
                covered.sort_unstable();
                assert!(covered.into_iter().eq(0..128));
                return times;
            }
            times.push(rows.iter().map(|&row| cost(row)).sum());
            bands.record(times[times.len() - 1]);
            covered.extend(rows);
        }
    }

    #[test]
    fn cheap_work_takes_few_submissions() {
        assert_eq!(times(8192, |_| Duration::from_micros(10)).len(), 2);
        assert_eq!(times(256, |_| Duration::from_micros(10)).len(), 1);
    }

    #[test]
    fn no_submission_is_long_wherever_the_costly_rows_are() {
        for costly in [0..128, 0..64, 64..128, 96..128] {
            let cost = |row| Duration::from_micros(if costly.contains(&row) { 20_000 } else { 10 });
            let longest = times(8192, cost).into_iter().max().unwrap();
            assert!(longest <= 2 * AIM, "{costly:?}: {longest:?}");
        }
        assert_eq!(times(65_536, |_| 3 * AIM), [3 * AIM; 128]);
    }
}
