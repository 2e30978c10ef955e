//! A fault says what is wrong with a graph, and at which node and parameter.

use std::fmt;
use std::path::PathBuf;

use crate::graph::{NodePath, Place};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub struct Fault {
    pub file: Option<PathBuf>,
    pub place: Option<Place>,
    /// Empty for a fault of the whole graph.
    pub node: NodePath,
    pub param: Option<String>,
    pub message: String,
}

impl Fault {
    pub fn of_node(node: &NodePath, message: impl fmt::Display) -> Self {
        Self { node: node.clone(), message: message.to_string(), ..Self::default() }
    }

    /// The fault without its file and node, for showing at the node.
    pub fn brief(&self) -> String {
        self.param.as_ref().map_or_else(|| self.message.clone(), |param| format!("{param}: {}", self.message))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.place) {
            (Some(file), Some(place)) => write!(f, "{}:{}:{}: ", file.display(), place.line, place.column)?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, _) => {}
        }
        match &self.param {
            Some(param) => write!(f, "node \"{}\", parameter \"{param}\": ", self.node)?,
            None if !self.node.0.is_empty() => write!(f, "node \"{}\": ", self.node)?,
            None => {}
        }
        f.write_str(&self.message)
    }
}

/// One fault on each line.
#[derive(Clone, Debug, Default, PartialEq, Eq, thiserror::Error)]
pub struct Faults(pub Vec<Fault>);

impl FromIterator<Fault> for Faults {
    /// In the order of the files, and once each however often their subgraph is used.
    fn from_iter<I: IntoIterator<Item = Fault>>(faults: I) -> Self {
        let mut faults: Vec<Fault> = faults.into_iter().collect();
        faults.sort();
        faults.dedup_by(|a, b| {
            a.place.is_some() && (&a.file, a.place, &a.param, &a.message) == (&b.file, b.place, &b.param, &b.message)
        });
        Self(faults)
    }
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self(vec![fault])
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Fault::to_string).collect::<Vec<_>>().join("\n"))
    }
}
