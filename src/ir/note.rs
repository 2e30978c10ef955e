//! What a node or a task has to say.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Remark,
    Warning,
}

/// Something that a node tells the artist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub severity: Severity,
    pub text: String,
}
