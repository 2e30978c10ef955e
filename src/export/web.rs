//! The web export writes a folder of static files that shows a scene live in a browser.
//!
//! A browser loads no module and fetches nothing for a page that is opened from a disk. So the page holds its script
//! itself, and the scene is a plain script that sets one variable.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;

use super::encode::FileLayout;
use super::picture::write_file;
use super::{Depth, ExportError, Exporter, Folder, Pending, PictureFormat, size_of};
use crate::base::FieldType;
use crate::compile::{Prepared, Request, StudioView};
use crate::grass::{Scene, Shot, WebScene};

const PAGE: &str = include_str!("../../web/index.html");
/// Each comes after those that it imports.
const RUNTIME: [&str; 6] = [
    include_str!("../../web/algebra.js"),
    include_str!("../../web/scene.js"),
    include_str!("../../web/structs.js"),
    include_str!("../../web/uniforms.js"),
    include_str!("../../web/commands.js"),
    include_str!("../../web/runtime.js"),
];
const VIEWER: [&str; 2] = [include_str!("../../web/controls.js"), include_str!("../../web/viewer.js")];

const TYPES: &str = include_str!("../../web/manifest.d.ts");

/// Some modules as one. They import only from each other, and each import is one line.
fn bundle(modules: &[&str]) -> String {
    let lines = modules.iter().flat_map(|module| module.lines());
    let is_import = |line: &&str| line.starts_with("import ") || line.starts_with("/** @import ");
    lines.filter(|line| !is_import(line)).flat_map(|line| [line, "\n"]).collect()
}

/// The comment that gives a bundle the types that its modules imported.
fn type_imports() -> String {
    let declarations = TYPES.lines().filter_map(|line| line.strip_prefix("export "));
    let names: Vec<&str> = declarations.filter_map(|declaration| declaration.split(' ').nth(1)).collect();
    format!("/** @import {{ {} }} from \"./manifest.d.ts\" */\n", names.join(", "))
}

fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter {
        '&' | '<' | '>' | '"' | '\'' | '{' => format!("&#{};", u32::from(letter)),
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}

pub fn files(
    exporter: &mut Exporter,
    request: &Request,
    prepared: &Prepared,
    scene: &Scene,
    duration: f64,
    folder: Folder,
) -> Result<Vec<Pending>, ExportError> {
    let gpu = exporter.renderer.gpu();
    let WebScene { manifest, data } =
        gpu.guarded(|| WebScene::new(&gpu.device, &gpu.queue, scene, duration, &exporter.job))??;
    let scene = serde_json::json!({"manifest": manifest, "data": BASE64.encode(data)});
    let runtime = bundle(&RUNTIME);
    let page = PAGE
        .replace("{{title}}", &escaped(&request.stem()))
        .replace("// {{script}}", &(runtime.clone() + &bundle(&VIEWER)));

    let subject = prepared.subject(StudioView::default())?;
    let shot = Shot::new(request.time, size_of(prepared));
    let layout = FileLayout {
        format: PictureFormat::Jpeg,
        depth: Depth::Eight,
        size: shot.size,
        ty: FieldType::Color,
        alpha: false,
        compression: png::Compression::Fast,
    };
    let still = write_file(layout, &folder.path("still.jpg")?, |rows| {
        exporter.renderer.stream(&subject, &shot, &exporter.job, rows)
    })?;
    let notes = exporter.renderer.notes(&subject, &prepared.target.node);
    exporter.collect_warnings(notes);
    Ok(vec![
        folder.file("index.html", page.as_bytes())?,
        folder.file("scene.js", format!("globalThis.swardScene = {scene};\n").as_bytes())?,
        folder.file("sward-grass.js", (type_imports() + &runtime).as_bytes())?,
        folder.file("manifest.d.ts", TYPES.as_bytes())?,
        still,
    ])
}
