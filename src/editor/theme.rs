//! The theme sets the editor's colours and spacing, and provides the window's icon.

use eframe::egui::{self, Color32, CornerRadius, FontId, Rect, Stroke, TextStyle, Theme, Visuals, vec2};

use crate::base::color;
use crate::schema::{Category, PortType};

pub const ACCENT: Color32 = Color32::from_rgb(0x8f, 0xc9, 0x4f);
pub const FAULT: Color32 = Color32::from_rgb(0xf0, 0x5a, 0x4f);
pub const WARNING: Color32 = Color32::from_rgb(0xd9, 0x9a, 0x26);
pub const WHOLE_TEXTURE: Rect = Rect::from_min_max(egui::pos2(0.0, 0.0), egui::pos2(1.0, 1.0));

pub fn apply(ctx: &egui::Context) {
    for theme in [Theme::Dark, Theme::Light] {
        ctx.style_mut_of(theme, |style| {
            style.visuals = visuals(theme);
            style.spacing.item_spacing = vec2(6.0, 5.0);
            style.spacing.button_padding = vec2(7.0, 3.0);
            style.spacing.interact_size.y = 21.0;
            style.spacing.scroll = egui::style::ScrollStyle::thin();
            style.interaction.selectable_labels = false;
            style.text_styles.insert(TextStyle::Heading, FontId::proportional(17.0));
            style.text_styles.insert(TextStyle::Small, FontId::proportional(11.5));
        });
    }
}

fn visuals(theme: Theme) -> Visuals {
    let mut visuals = theme.default_visuals();
    let pick = |dark: u32, light: u32| rgb(if theme == Theme::Dark { dark } else { light });
    visuals.panel_fill = pick(0x2a2c30, 0xf1f2f3);
    visuals.window_fill = pick(0x2f3136, 0xf8f8f9);
    visuals.extreme_bg_color = pick(0x1c1d20, 0xffffff);
    visuals.selection.bg_fill = pick(0x47682c, 0xbcdf97);
    visuals.selection.stroke = Stroke::new(1.0, pick(0xeef7e4, 0x233a0c));
    visuals.hyperlink_color = pick(0x9fd563, 0x3f7310);
    visuals.error_fg_color = pick(0xff8075, 0xc22b1f);
    visuals.warn_fg_color = pick(0xefb54a, 0x966000);
    visuals.widgets.noninteractive.fg_stroke.color = pick(0xc8cbd0, 0x34373b);
    visuals.widgets.noninteractive.bg_stroke.color = pick(0x17181a, 0xcfd2d6);
    visuals.widgets.inactive.fg_stroke.color = pick(0xe2e4e8, 0x222427);
    visuals.widgets.inactive.weak_bg_fill = pick(0x3c3f45, 0xdfe1e4);
    visuals.widgets.inactive.bg_fill = pick(0x3c3f45, 0xdfe1e4);
    let widgets = &mut visuals.widgets;
    for widget in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active, &mut widgets.open] {
        widget.corner_radius = CornerRadius::same(4);
    }
    // A blinking cursor would keep an idle editor drawing.
    visuals.text_cursor.blink = false;
    visuals
}

fn rgb(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

pub fn backdrop(visuals: &Visuals) -> Color32 {
    rgb(if visuals.dark_mode { 0x1e1f22 } else { 0xd9dbde })
}

pub fn category(category: Category) -> Color32 {
    rgb(match category {
        Category::Value => 0x5d6675,
        Category::Noise => 0x94582b,
        Category::Pattern => 0x8c742a,
        Category::Grunge => 0x6f5a48,
        Category::Shape => 0x74782c,
        Category::Adjust => 0x38669a,
        Category::Space => 0x61509c,
        Category::Filter => 0x2a7680,
        Category::Curve => 0x984770,
        Category::Photograph => 0x80508c,
        Category::Material => 0x9c4a3c,
        Category::Weathering => 0x87503f,
        Category::Mesh => 0x6b4fa8,
        Category::Grass => 0x4a7d2f,
        Category::Graph => 0x3d6659,
    })
}

pub fn port(ty: PortType) -> Color32 {
    rgb(match ty {
        PortType::Field => 0xd9b45a,
        PortType::Curve => 0xe87fb4,
        PortType::Material => 0xf08563,
        PortType::Surface => 0xe6a05e,
        PortType::Mesh => 0xb48ee8,
        PortType::Grass => 0x86c954,
        PortType::Wind => 0x7fd0e6,
        PortType::Objects => 0x8f9bf0,
        PortType::Scene => 0x58c7a5,
        PortType::Any => 0x9da1a8,
    })
}

/// What a field on a wire holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    Grey,
    Color,
    Vector,
    Normal,
}

pub fn signal(signal: Signal) -> Color32 {
    rgb(match signal {
        Signal::Grey => 0xa9adb4,
        Signal::Color => 0xe6bc4f,
        Signal::Vector => 0x5fc4d6,
        Signal::Normal => 0x9a94ff,
    })
}

/// A port's colour, dark enough to read on a light panel.
pub fn port_text(ty: PortType, visuals: &Visuals) -> Color32 {
    port(ty).lerp_to_gamma(Color32::BLACK, if visuals.dark_mode { 0.0 } else { 0.45 })
}

pub fn shown(linear: glam::Vec4) -> Color32 {
    let [red, green, blue, alpha] = color::to_srgb8(linear);
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

/// What shows through transparency.
pub fn checkerboard(painter: &egui::Painter, rect: Rect, square: f32) {
    let rect = rect.intersect(painter.clip_rect());
    let mut mesh = egui::Mesh::default();
    mesh.add_colored_rect(rect, Color32::from_gray(70));
    let cells = (rect.size() / square).ceil();
    for (x, y) in (0..cells.y as u32).flat_map(|y| (y % 2..cells.x as u32).step_by(2).map(move |x| (x, y))) {
        let cell = Rect::from_min_size(rect.min + vec2(x as f32, y as f32) * square, egui::Vec2::splat(square));
        mesh.add_colored_rect(cell.intersect(rect), Color32::from_gray(95));
    }
    painter.add(mesh);
}

/// Three blades of grass on a rounded square.
pub fn icon() -> egui::IconData {
    eframe::icon_data::from_png_bytes(include_bytes!("../../packaging/sward.png")).unwrap_or_default()
}
