//! The `text` node makes a mask of lettering. It loads the font and sets the text while it is lowered, and a CPU task
//! fills the outlines.

use std::borrow::Cow;
use std::sync::Arc;

use crate::ir::{Product, RasterSource, Severity, Task, TaskError};
use crate::nodes::parts::lettering::{self, Lettering, Typesetting};
use crate::nodes::prelude::*;
use crate::schema::FileKind;

const LENGTH_LIMIT: usize = 10_000;
/// The largest side at which letters are drawn finer than the render's pixels.
const FINE_SIDE_LIMIT: f32 = 4096.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum Align {
    Left,
    Center,
    Right,
}

const TEXT: Param = Param::new("text", ParamType::Text("Text"), "One line or several.");
const PATH: Param = Param::new(
    "path",
    ParamType::Path(FileKind::Font),
    "A TrueType or OpenType file. Without one, Sward's own monospaced font is used.",
);
const SIZE: Param = Param::number("size", 0.25, "The font's size, in texture units.")
    .slider(0.0, 1.0)
    .limit(0.0, 4.0)
    .steady()
    .unit(Unit::Tiles);
const CENTER: Param =
    Param::pair("center", [0.5, 0.5], "Where the middle of the text is.").slider(0.0, 1.0).limit(-16.0, 16.0).steady();
const ALIGN: Param = Param::choice::<Align>("align", Align::Center as usize, "How the lines are set under each other.");
const LETTER_SPACING: Param = Param::number("letter_spacing", 0.0, "Further room between letters, in font sizes.")
    .slider(-0.2, 1.0)
    .limit(-10.0, 10.0)
    .steady();
const LINE_SPACING: Param = Param::number("line_spacing", 1.2, "From one line to the next, in font sizes.")
    .slider(0.5, 3.0)
    .limit(0.0, 100.0)
    .steady();

pub const DEFINITION: Definition = Definition {
    kind: "text",
    category: Category::Shape,
    help: "A mask of lettering, with the font's kerning and ligatures. It wraps round the edges.",
    synonyms: &["font", "letters", "label", "stencil", "type", "words", "numbers"],
    params: &[TEXT, PATH, SIZE, CENTER, ALIGN, LETTER_SPACING, LINE_SPACING],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let text = cx.text(&TEXT);
    if text.len() > LENGTH_LIMIT {
        return Err(NodeError::at(&TEXT, format!("it is {} bytes long, and the limit is {LENGTH_LIMIT}", text.len())));
    }
    let FontFile { bytes, key: font_key } = font_file(cx)?;
    let font =
        lettering::open_font(&bytes).map_err(|cause| NodeError::at(&PATH, format!("{}: {cause}", cx.text(&PATH))))?;
    let setting = Typesetting {
        alignment: cx.choice::<Align>(&ALIGN) as usize as f32 / 2.0,
        letter_spacing: cx.number(&LETTER_SPACING),
        line_spacing: cx.number(&LINE_SPACING),
    };
    let lettering = Lettering::new(&font, text, setting);
    if !lettering.missing.is_empty() {
        cx.note(Severity::Warning, format!("the font lacks {}", crate::base::text::excerpt(&lettering.missing)));
    }
    // The filler has four steps of cover in a pixel, so it draws finer and the reader averages.
    let fineness = (2.0 * cx.magnification()).min(FINE_SIDE_LIMIT / cx.size().longer_side() as f32).floor().max(1.0);
    let size = Size::new(cx.size().width * fineness as u32, cx.size().height * fineness as u32);
    let em = cx.number(&SIZE);
    let center = cx.pair(&CENTER);
    let wraps = cx.edge() == Edge::Repeat;
    let key = Key::of((DEFINITION.kind, font_key, text, wraps, format!("{:?}", (setting, em, center))));
    let task = Task::new(key, &[], move |_| {
        let picture = lettering.fill(size, em, center, wraps);
        picture.map(Product::picture).ok_or_else(|| TaskError::Failed(format!("text cannot be drawn at {size}")))
    });
    fields([cx.picture(cx.raster(FieldType::Scalar, size, RasterSource::Task(task)))])
}

/// A font file's bytes, and what stands for them.
struct FontFile {
    bytes: Arc<Cow<'static, [u8]>>,
    key: Key,
}

fn font_file(cx: &Lowering) -> Result<FontFile, NodeError> {
    let Some(path) = cx.path(&PATH) else {
        return Ok(FontFile { bytes: Arc::new(epaint_default_fonts::HACK_REGULAR.into()), key: Key::default() });
    };
    let read = || std::fs::read(&path).map(|bytes| Arc::new(Cow::from(bytes))).map_err(|error| error.to_string());
    let loaded = cx.files.load(&path, (), read);
    let unreadable = |cause| NodeError::at(&PATH, format!("cannot read {}: {cause}", path.display()));
    Ok(FontFile { bytes: loaded.content.map_err(unreadable)?, key: loaded.key })
}
