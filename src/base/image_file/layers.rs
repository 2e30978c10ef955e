//! Where a file holds several pictures, one is chosen by its name. The errors list the names that there are.

/// A message lists no more names than this.
const LISTED: usize = 40;

#[derive(Debug, thiserror::Error)]
pub enum LayerError {
    #[error("it has several layers. Set `layer` to one of {}", list(.0))]
    Ambiguous(Vec<String>),
    #[error("it has no layer \"{wanted}\". Set `layer` to one of {}", list(names))]
    Unknown { wanted: String, names: Vec<String> },
    /// With the name of the format.
    #[error("a {0} file is read as one picture, so `layer` must be empty")]
    Unlayered(String),
}

fn list(names: &[String]) -> String {
    let mut quoted: Vec<String> = names.iter().take(LISTED).map(|name| format!("\"{name}\"")).collect();
    if names.len() > LISTED {
        quoted.push(format!("and {} more", names.len() - LISTED));
    }
    quoted.join(", ")
}

/// The index of the layer that is `wanted`, or of the `main` one if none is named.
///
/// Case does not matter, and the end of a name is enough: "AO" finds "ViewLayer.AO", and "2" finds "band 2".
pub fn choose(names: &[String], wanted: &str, main: Option<usize>) -> Result<usize, LayerError> {
    if wanted.is_empty() {
        return main.or((names.len() == 1).then_some(0)).ok_or_else(|| LayerError::Ambiguous(names.to_vec()));
    }
    if let Some(index) = names.iter().position(|name| name == wanted) {
        return Ok(index);
    }
    let ending = wanted.to_lowercase();
    let fits = |&index: &usize| {
        let name = names[index].to_lowercase();
        name.strip_suffix(&ending).is_some_and(|start| start.is_empty() || start.ends_with(['.', ' ']))
    };
    let fitting: Vec<usize> = (0..names.len()).filter(fits).collect();
    match fitting[..] {
        [] => Err(LayerError::Unknown { wanted: wanted.to_owned(), names: names.to_vec() }),
        [index] => Ok(index),
        ref several => Err(LayerError::Ambiguous(several.iter().map(|&index| names[index].clone()).collect())),
    }
}

/// The warning for a file whose first layer was taken though nothing marks it as the main one.
pub fn first_was_taken(names: &[String]) -> String {
    format!("the image has several layers, and the first is read. Set `layer` to one of {}", list(names))
}
