//! A file's content decides which format it has, and its name counts only where a format has no signature. Many formats
//! that Sward does not read are known too, so that a refusal can name them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use image::ImageFormat;

use super::{DecodeFailure, common, raw};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFileFormat {
    /// One that the `image` crate decodes.
    Common(ImageFormat),
    Dds,
    Exr,
    Psd,
    Raw,
    Svg,
    Tiff,
}

const READABLE: &str = "PNG, JPEG, TIFF, TGA, BMP, WebP, HDR, EXR, GIF, PSD, DDS, QOI, PNM, SVG or RAW";
/// Enough to pass the comments and the document type before an SVG's first element.
const HEAD_BYTES: u64 = 1 << 16;

/// A format that is known only so that it can be refused by its name.
struct Unreadable {
    name: &'static str,
    /// `?` stands for any byte.
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
}

const fn unreadable(
    name: &'static str,
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
) -> Unreadable {
    Unreadable { name, signatures, extensions }
}

/// These are TIFF files whose first picture is only a thumbnail, so their names count before their content.
const CAMERA_RAW: Unreadable = unreadable(
    "camera raw",
    &[b"????ftypcrx ", b"II*\0????CR", b"IIU\0", b"IIRO", b"FUJIFILMCCD-RAW"],
    &["dng", "cr2", "cr3", "nef", "nrw", "arw", "orf", "pef", "raf", "rw2", "srw"],
);

const UNREADABLE: &[Unreadable] = &[
    unreadable("AVIF", &[b"????ftypavif", b"????ftypavis", b"????ftypmif1????avif"], &["avif"]),
    unreadable("HEIC (HEIF)", &[b"????ftyphei", b"????ftyphev", b"????ftypmif1", b"????ftypmsf1"], &["heic", "heif"]),
    unreadable("JPEG XL", &[b"\xff\x0a", b"\0\0\0\x0cJXL "], &["jxl"]),
    unreadable("JPEG 2000", &[b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"], &["jp2", "j2k"]),
    unreadable("JPEG XR", &[b"II\xbc"], &["jxr"]),
    unreadable("KTX2", &[b"\xabKTX 20"], &["ktx2"]),
    unreadable("KTX", &[b"\xabKTX 11"], &["ktx"]),
    unreadable("Basis Universal", &[b"sB\x13\0"], &["basis"]),
    unreadable("ASTC", &[b"\x13\xab\xa1\x5c"], &["astc"]),
    unreadable("PVR", &[b"PVR\x03"], &["pvr"]),
    unreadable("VTF", &[b"VTF\0"], &["vtf"]),
    unreadable("PDF", &[b"%PDF"], &["pdf"]),
    unreadable("PostScript (EPS)", &[b"%!PS", b"\xc5\xd0\xd3\xc6"], &["eps"]),
    unreadable("GIMP (XCF)", &[b"gimp xcf"], &["xcf"]),
    unreadable("Krita", &[b"PK????????????????????????????mimetypeapplication/x-krita"], &["kra"]),
    unreadable("OpenRaster", &[b"PK????????????????????????????mimetypeimage/openraster"], &["ora"]),
    unreadable("Affinity", &[b"\0\xffKA"], &["afphoto", "afdesign"]),
    unreadable("Substance", &[], &["sbs", "sbsar", "spp"]),
    unreadable("ICO", &[b"\0\0\x01\0?\0"], &["ico", "cur"]),
    unreadable("ICNS", &[b"icns"], &["icns"]),
    unreadable("PFM", &[b"PF\n", b"Pf\n"], &["pfm"]),
    unreadable("PCX", &[b"\x0a\x05\x01"], &["pcx"]),
    unreadable("SGI", &[b"\x01\xda"], &["sgi"]),
    unreadable("DPX", &[b"SDPX", b"XPDS"], &["dpx"]),
    unreadable("Cineon", &[b"\x80\x2a\x5f\xd7"], &["cin"]),
    unreadable("farbfeld", &[b"farbfeld"], &["ff"]),
    unreadable("Esri ASCII grid", &[b"ncols", b"NCOLS"], &["asc"]),
    unreadable("Esri binary grid", &[], &["bil", "flt", "adf"]),
    unreadable("SRTM (HGT)", &[], &["hgt"]),
    unreadable("Erdas Imagine", &[b"EHFA_HEADER_TAG"], &[]),
    unreadable("NetCDF or HDF", &[b"CDF\x01", b"CDF\x02", b"\x89HDF"], &["nc"]),
    unreadable("LAS point cloud", &[b"LASF"], &["las", "laz"]),
    unreadable("Terragen", &[b"TERRAGEN"], &["ter"]),
    unreadable("MP4 or QuickTime video", &[b"????ftyp"], &["mp4", "mov"]),
    unreadable("ZIP", &[b"PK\x03\x04"], &["zip"]),
    unreadable("Git LFS pointer", &[b"version https://git-lfs"], &[]),
];

impl Unreadable {
    fn begins(&self, head: &[u8]) -> bool {
        self.signatures.iter().any(|signature| begins_with(head, signature))
    }

    fn names(&self, path: &Path) -> bool {
        self.extensions.contains(&extension(path).as_str())
    }

    fn refusal(&self) -> DecodeFailure {
        format!("its format is {}, which Sward does not read. Convert it to PNG, TIFF or EXR", self.name).into()
    }
}

fn begins_with(head: &[u8], signature: &[u8]) -> bool {
    head.len() >= signature.len()
        && signature.iter().zip(head).all(|(wanted, found)| wanted == found || *wanted == b'?')
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl ImageFileFormat {
    pub fn of(path: &Path) -> Result<Self, DecodeFailure> {
        let mut head = Vec::new();
        File::open(path)?.take(HEAD_BYTES).read_to_end(&mut head)?;
        if head.is_empty() {
            return Err("the file is empty".into());
        }
        let signed = Self::by_signature(&head);
        let may_be_camera_raw = matches!(signed, None | Some(Self::Tiff));
        if may_be_camera_raw && (CAMERA_RAW.begins(&head) || CAMERA_RAW.names(path)) {
            return Err(CAMERA_RAW.refusal());
        }
        if let Some(format) = signed {
            return Ok(format);
        }
        if raw::has_extension(path) {
            return Ok(Self::Raw);
        }
        if let Some(format) = UNREADABLE.iter().find(|format| format.begins(&head)) {
            return Err(format.refusal());
        }
        if extension(path) == "tga" || common::has_tga_header(&head) {
            return Ok(Self::Common(ImageFormat::Tga));
        }
        let named = UNREADABLE.iter().find(|format| format.names(path));
        Err(named.map_or_else(|| format!("it is no {READABLE} file").into(), Unreadable::refusal))
    }

    fn by_signature(head: &[u8]) -> Option<Self> {
        use ImageFormat::{Bmp, Dds, Gif, Hdr, Jpeg, OpenExr, Png, Pnm, Qoi, Tiff, WebP};
        match image::guess_format(head) {
            Ok(format @ (Bmp | Gif | Hdr | Jpeg | Png | Pnm | Qoi | WebP)) => Some(Self::Common(format)),
            Ok(Dds) => Some(Self::Dds),
            Ok(OpenExr) => Some(Self::Exr),
            Ok(Tiff) => Some(Self::Tiff),
            _ if head.starts_with(b"II+\0") || head.starts_with(b"MM\0+") => Some(Self::Tiff),
            _ if head.starts_with(b"#?RGBE") => Some(Self::Common(Hdr)),
            _ if head.starts_with(b"8BPS") => Some(Self::Psd),
            _ if is_svg(head) => Some(Self::Svg),
            _ => None,
        }
    }

    pub fn name(self) -> String {
        match self {
            Self::Common(format) => format!("{format:?}"),
            _ => format!("{self:?}"),
        }
        .to_uppercase()
    }
}

fn is_svg(head: &[u8]) -> bool {
    let mut inflated = Vec::new();
    // The head may end in the middle of the stream, and what came before still counts.
    flate2::read::GzDecoder::new(head).take(HEAD_BYTES).read_to_end(&mut inflated).ok();
    let text = String::from_utf8_lossy(if inflated.is_empty() { head } else { &inflated });
    let text = text.trim_start_matches('\u{feff}').trim_start();
    text.starts_with('<') && (text.contains("<svg") || text.contains(":svg"))
}
