//! Each type of parameter gets its widget here. A widget returns the change that the artist asked for, and edits
//! nothing itself.

use eframe::egui::{self, TextEdit, Ui};
use glam::Vec4;

use super::color::{self, Edited};
use super::gradient;
use super::number::{self, Range};
use super::text::text_on_commit;
use crate::base::FieldType;
use crate::editor::picking::PickTarget;
use crate::editor::widgets::labelled;
use crate::graph::Node;
use crate::schema::{ComponentNames, Constant, FileKind, Literal, Param, ParamType};

pub enum ValueChange {
    Value(Literal),
    Browse(FileKind),
    /// From the preview.
    Pick(PickTarget),
}

/// A value that the parameter cannot take shows as the default, and stays in the file until it is changed.
pub fn edit(ui: &mut Ui, param: &Param, node: &Node) -> Option<ValueChange> {
    let name = &*param.name;
    let value = match node.value(param).or_else(|| param.resolve(None).ok())? {
        Constant::Numeric(value, ty) => return numeric(ui, param, value, ty),
        Constant::Integer(value) => whole_numbers(ui, param, &mut [value as f64]),
        Constant::Size(size) => whole_numbers(ui, param, &mut [size.width.into(), size.height.into()]),
        Constant::Toggle(mut value) => {
            labelled(ui.checkbox(&mut value, ""), name).changed().then_some(Literal::Bool(value))
        }
        Constant::Choice(index) => choice(ui, param, index),
        Constant::Gradient(stops) => return gradient::edit(ui, stops),
        Constant::Text(text) => match param.ty {
            ParamType::Path(kind) => return path(ui, name, text, kind),
            // Text without a default is a name, and the other kind is code.
            ParamType::Text("") => text_on_commit(ui, name, text, ui.available_width()).map(Literal::text),
            _ => code(ui, name, text),
        },
        Constant::Strokes(strokes) => {
            ui.label(strokes.len().to_string());
            None
        }
        Constant::Points(_) | Constant::Absent => None,
    };
    value.map(ValueChange::Value)
}

fn whole_numbers(ui: &mut Ui, param: &Param, values: &mut [f64]) -> Option<Literal> {
    let changed = number::edit_all(ui, &param.name, values, Range::of(param, true), ComponentNames::Sides);
    let mut literals: Vec<Literal> = values.iter().map(|&value| Literal::Integer(value as i64)).collect();
    changed.then(|| if literals.len() == 1 { literals.remove(0) } else { Literal::Tuple(literals) })
}

fn numeric(ui: &mut Ui, param: &Param, value: Vec4, ty: FieldType) -> Option<ValueChange> {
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
                for &(form, label) in forms {
                    let is_clicked = ui.selectable_label(form == ty, label).clicked();
                    if !is_clicked || form == ty {
                        continue;
                    }
                    let converted = match (param.ty, form) {
                        (ParamType::Angles, FieldType::Scalar) => Vec4::splat(value.z),
                        (ParamType::Angles, _) => Vec4::Z * value.z,
                        _ => ty.convert(value, form),
                    };
                    result = Some(ValueChange::Value(as_literal(converted, form)));
                }
            });
            labelled(menu.response, &format!("Type of {}", param.name));
        }
        if ty == FieldType::Color {
            let change = color::field(ui, &param.name, value).map(|edited| match edited {
                Edited::Color(color) => ValueChange::Value(Literal::color(color)),
                Edited::WantsEyedropper => ValueChange::Pick(PickTarget::Color),
            });
            result = result.take().or(change);
            return;
        }
        let count = as_literal(value, ty).as_items().map_or(1, <[Literal]>::len);
        let mut numbers = value.to_array().map(f64::from);
        if number::edit_linkable(ui, &param.name, &mut numbers[..count], Range::of(param, false), param.parts) {
            result = Some(ValueChange::Value(as_literal(Vec4::from_array(numbers.map(|number| number as f32)), ty)));
        }
    });
    result
}

fn choice(ui: &mut Ui, param: &Param, current: usize) -> Option<Literal> {
    let ParamType::Choice { names, .. } = param.ty else { return None };
    let names = names();
    let mut index = current;
    let menu = egui::ComboBox::from_id_salt("choice").width(ui.available_width()).height(500.0);
    labelled(menu.show_index(ui, &mut index, names.len(), |index| names[index].replace('_', " ")), &param.name);
    (index != current).then(|| Literal::text(names[index]))
}

fn path(ui: &mut Ui, label: &str, current: String, kind: FileKind) -> Option<ValueChange> {
    let row = ui.horizontal(|ui| {
        let browses = labelled(ui.button("🗁"), &format!("Browse for {label}")).clicked();
        let typed = text_on_commit(ui, label, current, ui.available_width());
        if browses {
            Some(ValueChange::Browse(kind))
        } else {
            typed.map(|text| ValueChange::Value(Literal::text(text)))
        }
    });
    row.inner
}

fn code(ui: &mut Ui, label: &str, mut text: String) -> Option<Literal> {
    let field = TextEdit::multiline(&mut text)
        .font(egui::TextStyle::Monospace)
        .desired_rows(3)
        .desired_width(ui.available_width());
    labelled(ui.add(field), label).changed().then_some(Literal::text(text))
}
