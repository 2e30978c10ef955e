//! A node or a task speaks to the artist through a [`Note`], which is a remark or a warning.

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
