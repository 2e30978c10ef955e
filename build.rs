//! Rebuilds when an example or a graph of the library is added or changed, which `include_dir!` cannot notice by itself.

fn main() {
    println!("cargo::rerun-if-changed=graphs");
    println!("cargo::rerun-if-changed=library");
}
