//! The commands and their flags are declared here for clap, along with the parsers that check their values.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use strum::VariantArray;

use crate::base::Size;
use crate::base::mesh::Shape;
use crate::compile::Sky;
use crate::export::{Depth, Engine, ExportOptions, PictureFormat};
use crate::grass::{LEVELS, MAX_RUN};
use crate::schema::Channel;
use crate::synthesis::DEFAULT_CLUSTERS;

const EXAMPLES: &str = "\
Examples:
  sward                                     Open the editor
  sward examples graphs                     Write the built-in examples into graphs/
  sward render graphs/marble.ron -o marble.png --size 2048 --set veins.seed=7
  sward render graphs/tussocks.ron -o 'frame####.png' --frames 0..47 --fps 24
  sward export graphs/brick_wall.ron --target godot -o materials

Exit status: 0 done, 1 a fault in the input or the work, 2 wrong usage.";

/// A node-graph editor for procedural textures and grass.
#[derive(Parser)]
#[command(name = "sward", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
pub struct Arguments {
    /// Graphs to open in the editor
    #[arg(value_name = "FILE", value_parser = graph_to_open)]
    pub files: Vec<PathBuf>,
    #[command(subcommand)]
    pub command: Option<CliCommand>,
}

#[derive(Subcommand)]
pub enum CliCommand {
    /// Render a texture or a scene to a picture
    Render(Render),
    /// Write a material or a scene for an engine
    Export(ExportArguments),
    /// Report every fault of each file. Needs no GPU
    Check {
        #[arg(required = true)]
        files: Vec<PathBuf>,
    },
    /// Print the passes and their WGSL. Needs no GPU
    Compile(GraphChoice),
    /// Time each pass
    Profile(ProfileArguments),
    /// Build a cluster library from pictures
    Train(TrainArguments),
    /// Print the node reference
    Nodes {
        /// As JSON instead of Markdown
        #[arg(long)]
        json: bool,
    },
    /// List the built-in examples, or write them into a folder
    Examples {
        #[arg(value_name = "DIR")]
        folder: Option<PathBuf>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct GraphChoice {
    /// The graph, or a .swardpack
    pub file: PathBuf,
    /// NODE or NODE.OUTPUT [default: the only output, material or scene that nothing reads]
    #[arg(long, value_name = "NAME")]
    pub node: Option<String>,
    /// In pixels [default: a picture's own size, 1280x720 for a scene, and otherwise 1024]
    #[arg(long, value_name = "W[xH]", value_parser = size)]
    pub size: Option<Size>,
    /// The time to show
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = seconds, allow_negative_numbers = true)]
    pub time: f64,
    /// Set a parameter. VALUE is RON, and a bare word is a string
    #[arg(long = "set", value_name = "NODE.PARAM=VALUE", value_parser = assignment)]
    pub assignments: Vec<Assignment>,
}

#[derive(Args)]
pub struct Render {
    #[command(flatten)]
    pub graph: GraphChoice,
    /// A .png, .tiff, .jpg, .tga, .webp or .exr file. With --frames it holds #### for the number
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Bits for each channel of a PNG or TIFF
    #[arg(long, value_enum, default_value_t)]
    pub depth: Depth,
    /// Render a sequence, both ends included. Frame N shows the time N/fps after --time
    #[arg(long, value_name = "A..B", value_parser = frames)]
    pub frames: Option<RangeInclusive<u32>>,
    /// Frames a second
    #[arg(long, value_name = "N", default_value_t = 24.0, value_parser = rate)]
    pub fps: f64,
    /// Show a material lit on this shape, or a field carved as it
    #[arg(long, value_parser = one_of::<Shape>())]
    pub shape: Option<Shape>,
    /// The light on a material that is shown on a shape
    #[arg(long, value_parser = one_of::<Sky>(), default_value = "own")]
    pub sky: Sky,
    /// Show this channel of a material [default: base_color, unless it is on a shape]
    #[arg(long, value_parser = one_of::<Channel>())]
    pub channel: Option<Channel>,
}

#[derive(Args)]
pub struct ExportArguments {
    #[command(flatten)]
    pub graph: GraphChoice,
    /// What the files are for
    #[arg(long, value_name = "T")]
    pub target: Engine,
    /// The folder to write into. Files are named after the graph
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// The format of a material's maps
    #[arg(long, value_enum, default_value_t)]
    pub format: PictureFormat,
    /// Bits for each channel of a material's maps [default: 16 for heights and normals, and 8 for the rest]
    #[arg(long, value_enum)]
    pub depth: Option<Depth>,
    /// The most blades in a glTF or USD scene. The rest are thinned out
    #[arg(long, value_name = "N", default_value_t = ExportOptions::default().blades, value_parser = clap::value_parser!(u32).range(..=i64::from(ExportOptions::MOST_BLADES)))]
    pub blades: u32,
    /// How much of its animation a grass pack or a web page holds. After that, whatever is animated stays as it is
    #[arg(long, value_name = "SECONDS", default_value_t = ExportOptions::default().duration, value_parser = duration)]
    pub duration: f64,
    /// Animate a USD scene, both ends included. Frame N shows the time N/fps after --time
    #[arg(long, value_name = "A..B", value_parser = frames)]
    pub frames: Option<RangeInclusive<u32>>,
    /// Frames a second
    #[arg(long, value_name = "N", default_value_t = 24.0, value_parser = rate)]
    pub fps: f64,
    /// How many different tufts foliage has for each species
    #[arg(long, value_name = "N", default_value_t = ExportOptions::default().tufts, value_parser = clap::value_parser!(u32).range(1..=i64::from(ExportOptions::MOST_TUFTS)))]
    pub tufts: u32,
    /// How many levels of detail each tuft has
    #[arg(long, value_name = "N", default_value_t = ExportOptions::default().levels, value_parser = clap::value_parser!(u32).range(1..=LEVELS as i64))]
    pub levels: u32,
}

#[derive(Args)]
pub struct ProfileArguments {
    #[command(flatten)]
    pub graph: GraphChoice,
    /// Evaluations to take the median of, after a warm-up
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub runs: u32,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct TrainArguments {
    /// Pictures like those that the library will be used on
    #[arg(required = true, value_name = "IMAGE")]
    pub images: Vec<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "LIBRARY")]
    pub output: PathBuf,
    /// Clusters on each level
    #[arg(long, value_name = "K", default_value_t = DEFAULT_CLUSTERS)]
    pub clusters: u32,
}

#[derive(Clone)]
pub struct Assignment {
    pub address: String,
    pub value: String,
}

/// A bare word that is no file is more likely a mistyped command.
fn graph_to_open(text: &str) -> Result<PathBuf, String> {
    if text.contains(['.', '/', '\\']) || std::path::Path::new(text).exists() {
        Ok(text.into())
    } else {
        Err("there is no such command or file".to_owned())
    }
}

fn assignment(text: &str) -> Result<Assignment, String> {
    let (address, value) =
        text.split_once('=').filter(|(address, _)| address.contains('.')).ok_or("expected NODE.PARAM=VALUE")?;
    Ok(Assignment { address: address.to_owned(), value: value.to_owned() })
}

fn size(text: &str) -> Result<Size, String> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    let side = |text: &str| {
        text.trim().parse().ok().filter(|&side| side > 0).ok_or("expected W or WxH, in whole pixels from 1 to 32768")
    };
    Ok(Size::new(side(width)?, side(height)?))
}

fn seconds(text: &str) -> Result<f64, String> {
    let seconds = text.parse().ok().filter(|seconds: &f64| seconds.abs() <= 1e6);
    Ok(seconds.ok_or("expected a number of seconds, up to a million")?)
}

fn duration(text: &str) -> Result<f64, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=MAX_RUN).contains(seconds));
    seconds.ok_or_else(|| format!("expected a number of seconds, from 0 to {MAX_RUN}"))
}

fn rate(text: &str) -> Result<f64, String> {
    Ok(text.parse().ok().filter(|rate| (1e-3..=1e6).contains(rate)).ok_or("expected a positive number")?)
}

fn frames(text: &str) -> Result<RangeInclusive<u32>, String> {
    let range = text.split_once("..").and_then(|(first, last)| Some(first.parse().ok()?..=last.parse().ok()?));
    Ok(range.filter(|range| !range.is_empty()).ok_or("expected A..B, two whole numbers with A no greater than B")?)
}

fn one_of<T: VariantArray + Copy + Into<&'static str> + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(T::VARIANTS.iter().map(|&variant| variant.into()));
    names.try_map(|name| T::VARIANTS.iter().copied().find(|&variant| variant.into() == name).ok_or("unknown name"))
}
