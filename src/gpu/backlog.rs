//! A backlog lets passes that are known to be short run without a wait after each.
//!
//! A wait costs about as much as a small pass. But only a wait tells how long a pass takes, and a long one must be
//! divided. So each pass is measured once, and from then on a short one joins a backlog that is waited for as a whole.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::{Timing, WorkKind};
use crate::base::Key;
use crate::graph::NodePath;

/// Beside a longer pass, a wait costs next to nothing.
const SHORT: Duration = Duration::from_millis(8);
const MOST_COSTS: usize = 8192;

struct PendingPass {
    node: NodePath,
    workload: Key,
    expected: Duration,
}

pub struct Backlog {
    /// By workload, which stands for all that a pass's time depends on.
    costs: HashMap<Key, Duration>,
    entries: Vec<PendingPass>,
    start: Instant,
    /// How much work may be under way at once.
    limit: Duration,
}

impl Backlog {
    pub fn new(limit: Duration) -> Self {
        Self { costs: HashMap::new(), entries: Vec::new(), start: Instant::now(), limit }
    }

    pub fn learn(&mut self, workload: Key, cost: Duration) {
        if self.costs.len() >= MOST_COSTS {
            self.costs.clear();
        }
        self.costs.insert(workload, cost);
    }

    /// What the workload is expected to take, if it is known to be short.
    pub fn short_cost(&self, workload: Key) -> Option<Duration> {
        self.costs.get(&workload).copied().filter(|&cost| cost < SHORT)
    }

    fn expected(&self) -> Duration {
        self.entries.iter().map(|entry| entry.expected).sum()
    }

    pub fn has_room_for(&self, cost: Duration) -> bool {
        self.expected() + cost <= self.limit
    }

    pub fn push(&mut self, node: &NodePath, workload: Key, expected: Duration) {
        if self.entries.is_empty() {
            self.start = Instant::now();
        }
        self.entries.push(PendingPass { node: node.clone(), workload, expected });
    }

    /// Since the first of its passes was submitted.
    pub fn age(&self) -> Duration {
        self.start.elapsed()
    }

    /// Empties it, and shares out the time that it took by what each pass was expected to take.
    pub fn finish(&mut self, time: Duration) -> Vec<Timing> {
        let scale = time.div_duration_f64(self.expected().max(Duration::from_nanos(1)));
        let share = |PendingPass { node, workload, expected }: PendingPass| {
            let time = expected.mul_f64(scale);
            self.costs.insert(workload, time);
            Timing { node, step: WorkKind::Gpu, time }
        };
        std::mem::take(&mut self.entries).into_iter().map(share).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_measured_short_passes_join_and_a_slow_backlog_is_measured_again() {
        let ms = Duration::from_millis;
        let ([quick, middling, slow, new], mut backlog) = ([1, 2, 3, 4].map(Key::of), Backlog::new(ms(10)));
        [(quick, 1), (middling, 5), (slow, 30)].into_iter().for_each(|(key, cost)| backlog.learn(key, ms(cost)));
        assert_eq!(
            [quick, middling, slow, new].map(|key| backlog.short_cost(key)),
            [Some(ms(1)), Some(ms(5)), None, None]
        );
        backlog.push(&NodePath::default(), quick, ms(1));
        backlog.push(&NodePath::default(), middling, ms(5));
        assert!(backlog.has_room_for(ms(4)) && !backlog.has_room_for(ms(5)));
        assert_eq!(backlog.finish(ms(12)).iter().map(|it| it.time).collect::<Vec<_>>(), [ms(2), ms(10)]);
        assert_eq!([quick, middling].map(|key| backlog.short_cost(key)), [Some(ms(2)), None]);
        assert!(backlog.has_room_for(ms(10)));
    }
}
