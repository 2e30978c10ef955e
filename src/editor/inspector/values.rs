//! The widget for each type of parameter.

use eframe::egui::ecolor::Hsva;
use eframe::egui::{self, TextEdit, Ui, color_picker};
use glam::Vec4;

use super::number::{self, Range};
use super::{gradient, labelled, select_all};
use crate::base::color;
use crate::graph::Node;
use crate::schema::{Constant, FieldType, FileKind, Literal, Param, ParamType};

pub enum Change {
    Value(Literal),
    Browse(FileKind),
}

/// A value that the parameter cannot take shows as the default, and stays in the file until it is changed.
pub fn edit(ui: &mut Ui, param: &Param, node: &Node) -> Option<Change> {
    let name = &*param.name;
    let value = match node.value(param).or_else(|| param.resolve(None).ok())? {
        Constant::Numeric(value, ty) => numeric(ui, param, value, ty),
        Constant::Integer(value) => whole_numbers(ui, param, &mut [value as f64]),
        Constant::Size(size) => whole_numbers(ui, param, &mut [size.width.into(), size.height.into()]),
        Constant::Toggle(mut value) => {
            labelled(ui.checkbox(&mut value, ""), name).changed().then_some(Literal::Bool(value))
        }
        Constant::Choice(index) => choice(ui, param, index),
        Constant::Gradient(stops) => gradient::edit(ui, stops),
        Constant::Text(text) => match param.ty {
            ParamType::Path(kind) => return path(ui, name, text, kind),
            // Text without a default is a name, and the other kind is code.
            ParamType::Text("") => text_on_commit(ui, name, text, ui.available_width()).map(Literal::Text),
            _ => code(ui, name, text),
        },
        Constant::Points(_) | Constant::Absent => None,
    };
    value.map(Change::Value)
}

fn whole_numbers(ui: &mut Ui, param: &Param, values: &mut [f64]) -> Option<Literal> {
    let changed = number::edit_all(ui, &param.name, values, Range::of(param, true));
    let mut literals: Vec<Literal> = values.iter().map(|&value| Literal::Integer(value as i64)).collect();
    changed.then(|| if literals.len() == 1 { literals.remove(0) } else { Literal::Tuple(literals) })
}

fn numeric(ui: &mut Ui, param: &Param, value: Vec4, ty: FieldType) -> Option<Literal> {
    let as_literal = |value: Vec4, ty: FieldType| match (ty, param.ty) {
        (FieldType::Color, _) => Literal::color(value),
        (FieldType::Scalar, _) => Literal::number(value.x),
        (_, ParamType::Pair(_)) => Literal::numbers(&value.to_array()[..2]),
        _ => Literal::numbers(&value.to_array()[..3]),
    };
    let forms: &[(FieldType, &str)] = match param.ty {
        ParamType::Operand(_) => {
            &[(FieldType::Scalar, "Number"), (FieldType::Vector, "Vector"), (FieldType::Color, "Colour")]
        }
        ParamType::Shade(_) => &[(FieldType::Scalar, "Number"), (FieldType::Color, "Colour")],
        ParamType::Angles => &[(FieldType::Scalar, "In the picture"), (FieldType::Vector, "About three axes")],
        _ => &[],
    };
    let mut result = None;
    ui.horizontal(|ui| {
        if !forms.is_empty() {
            let menu = ui.menu_button("⏷", |ui| {
                for &(form, _) in forms
                    .iter()
                    .filter(|(form, label)| ui.selectable_label(*form == ty, *label).clicked() && *form != ty)
                {
                    let converted = match (param.ty, form) {
                        (ParamType::Angles, FieldType::Scalar) => Vec4::splat(value.z),
                        (ParamType::Angles, _) => Vec4::Z * value.z,
                        _ => ty.convert(value, form),
                    };
                    result = Some(as_literal(converted, form));
                }
            });
            labelled(menu.response, &format!("Type of {}", param.name));
        }
        if ty == FieldType::Color {
            result = result.take().or(color_field(ui, &param.name, value).map(Literal::color));
            return;
        }
        let count = as_literal(value, ty).as_items().map_or(1, <[Literal]>::len);
        let mut numbers = value.to_array().map(f64::from);
        if number::edit_all(ui, &param.name, &mut numbers[..count], Range::of(param, false)) {
            result = Some(as_literal(Vec4::from_array(numbers.map(|number| number as f32)), ty));
        }
    });
    result
}

/// A swatch that opens a picker, and the colour as hex.
pub fn color_field(ui: &mut Ui, label: &str, value: Vec4) -> Option<Vec4> {
    let picked = pick_color(ui, label, color::to_srgb8(value));
    let typed = text_on_commit(ui, label, color::to_hex(value), ui.available_width().min(84.0));
    picked.map(color::from_srgb8).or_else(|| {
        let typed = typed?;
        let digits = typed.trim().trim_start_matches('#');
        // As in CSS, f80 is short for ff8800.
        let repeats = if digits.len() <= 4 { 2 } else { 1 };
        color::parse_hex(&format!(
            "#{}",
            digits.chars().flat_map(|it| std::iter::repeat_n(it, repeats)).collect::<String>()
        ))
    })
}

/// A swatch whose picker opens beside the inspector, where it hides nothing that it changes.
fn pick_color(ui: &mut Ui, label: &str, bytes: [u8; 4]) -> Option<[u8; 4]> {
    let (swatch, response) = ui.allocate_exact_size(ui.spacing().interact_size, egui::Sense::click());
    let response = labelled(response, &format!("Pick {label}"));
    // A grey has no hue to read back, so the picker's own numbers are kept while they give the same bytes.
    let kept = ui.data(|data| data.get_temp::<Hsva>(response.id)).filter(|it| it.to_srgba_unmultiplied() == bytes);
    let mut hsva = kept.unwrap_or(Hsva::from_srgba_unmultiplied(bytes));
    color_picker::show_color_at(ui.painter(), hsva.into(), swatch);
    ui.painter().rect_stroke(swatch, 2.0, ui.style().interact(&response).fg_stroke, egui::StrokeKind::Inside);
    let popup = egui::Popup::from_toggle_button_response(&response)
        .anchor(swatch.with_min_x(ui.clip_rect().left() - 8.0))
        .align(egui::RectAlign::LEFT)
        .align_alternatives(&[])
        .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    let shown = popup.show(|ui| {
        // Wider than its row of numbers ever gets, so that the popup keeps still.
        ui.spacing_mut().slider_width = 340.0;
        color_picker::color_picker_hsva_2d(ui, &mut hsva, color_picker::Alpha::OnlyBlend)
    })?;
    ui.data_mut(|data| data.insert_temp(response.id, hsva));
    shown.inner.then(|| hsva.to_srgba_unmultiplied())
}

/// A text field that reports its text when it is left, and not at each key.
fn text_on_commit(ui: &mut Ui, label: &str, current: String, width: f32) -> Option<String> {
    let id = ui.id().with(("typed", label));
    let mut text = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| current.clone());
    let response =
        labelled(ui.add_sized([width, ui.spacing().interact_size.y], TextEdit::singleline(&mut text)), label);
    if response.gained_focus() {
        select_all(&response, &text);
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    (response.lost_focus() && text != current && !ui.input(|input| input.key_pressed(egui::Key::Escape)))
        .then_some(text)
}

fn choice(ui: &mut Ui, param: &Param, current: usize) -> Option<Literal> {
    let ParamType::Choice { names, .. } = param.ty else { return None };
    let (names, mut index) = (names(), current);
    let menu = egui::ComboBox::from_id_salt("choice").width(ui.available_width()).height(500.0);
    labelled(menu.show_index(ui, &mut index, names.len(), |index| names[index].replace('_', " ")), &param.name);
    (index != current).then(|| Literal::text(names[index]))
}

fn path(ui: &mut Ui, label: &str, current: String, kind: FileKind) -> Option<Change> {
    let row = ui.horizontal(|ui| {
        let browses = labelled(ui.button("🗁"), &format!("Browse for {label}")).clicked();
        let typed = text_on_commit(ui, label, current, ui.available_width());
        if browses { Some(Change::Browse(kind)) } else { typed.map(|text| Change::Value(Literal::Text(text))) }
    });
    row.inner
}

fn code(ui: &mut Ui, label: &str, mut text: String) -> Option<Literal> {
    let field = TextEdit::multiline(&mut text)
        .font(egui::TextStyle::Monospace)
        .desired_rows(3)
        .desired_width(ui.available_width());
    labelled(ui.add(field), label).changed().then_some(Literal::Text(text))
}
