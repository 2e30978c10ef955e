//! A [`Command`] is anything that a menu or a shortcut can ask for. Each has a label and its keys, which [`Shortcuts`]
//! takes out of the input.

use eframe::egui::{self, Event, Key, KeyboardShortcut, Modifiers};
use strum::{EnumMessage, VariantArray};

#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, EnumMessage)]
pub enum Command {
    /// New
    New,
    /// Open…
    Open,
    /// Examples…
    Gallery,
    /// Recover Unsaved Work…
    Recover,
    /// Save
    Save,
    /// Save As…
    SaveAs,
    /// Import Image…
    ImportImage,
    /// Export Image…
    ExportImage,
    /// Export to Engine…
    ExportToEngine,
    /// Repeat Last Export
    RepeatExport,
    /// Next Document
    NextTab,
    /// Close
    Close,
    /// Quit
    Quit,
    /// Undo
    Undo,
    /// Redo
    Redo,
    /// Cut
    Cut,
    /// Copy
    Copy,
    /// Paste
    Paste,
    /// Duplicate
    Duplicate,
    /// Delete
    Delete,
    /// Delete and Reconnect
    Dissolve,
    /// Select All
    SelectAll,
    /// Add Node…
    AddNode,
    /// Find Node…
    Find,
    /// Rename
    Rename,
    /// Bypass
    Bypass,
    /// Frame Selection
    Frame,
    /// Arrange
    Arrange,
    /// Group
    Group,
    /// Ungroup
    Ungroup,
    /// Enter Subgraph
    Enter,
    /// Leave Subgraph
    Leave,
    /// Save to Library
    SaveToLibrary,
    /// Variations…
    Variations,
    /// Fit to View
    Fit,
    /// Pin Preview
    Pin,
    /// Play or Pause
    Play,
    /// Material Layout
    MaterialLayout,
    /// Grass Layout
    GrassLayout,
    /// Reset Layout
    ResetLayout,
    /// Maximise Panel
    Maximize,
    /// Shortcuts
    Shortcuts,
}

impl Command {
    pub fn label(self) -> &'static str {
        self.get_documentation().unwrap_or_default()
    }

    /// The first is the one that menus show.
    pub fn shortcuts(self) -> Vec<KeyboardShortcut> {
        let plain = |key| KeyboardShortcut::new(Modifiers::NONE, key);
        let control = |key| KeyboardShortcut::new(Modifiers::COMMAND, key);
        let control_shift = |key| KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, key);
        vec![match self {
            Self::Redo => return vec![control_shift(Key::Z), control(Key::Y)],
            Self::Delete => return vec![plain(Key::Delete), plain(Key::Backspace)],
            Self::AddNode => return vec![plain(Key::Space), plain(Key::Tab)],
            Self::Dissolve => control(Key::Delete),
            Self::Recover => control_shift(Key::R),
            Self::New => control(Key::N),
            Self::Open => control(Key::O),
            Self::Gallery => control_shift(Key::O),
            Self::Save => control(Key::S),
            Self::SaveAs => control_shift(Key::S),
            Self::ImportImage => control_shift(Key::I),
            Self::ExportImage => control(Key::I),
            Self::ExportToEngine => control_shift(Key::E),
            Self::RepeatExport => control(Key::E),
            Self::NextTab => KeyboardShortcut::new(Modifiers::CTRL, Key::Tab),
            Self::Close => control(Key::W),
            Self::Quit => control(Key::Q),
            Self::Undo => control(Key::Z),
            Self::Cut => control(Key::X),
            Self::Copy => control(Key::C),
            Self::Paste => control(Key::V),
            Self::Duplicate => control(Key::D),
            Self::SelectAll => control(Key::A),
            Self::Find => control(Key::F),
            Self::Rename => plain(Key::F2),
            Self::Bypass => plain(Key::B),
            Self::Frame => control(Key::J),
            Self::Arrange => plain(Key::L),
            Self::Group => control(Key::G),
            Self::Ungroup => control_shift(Key::G),
            Self::Enter => plain(Key::I),
            Self::Leave => plain(Key::U),
            Self::SaveToLibrary => control(Key::L),
            Self::Variations => plain(Key::V),
            Self::Fit => plain(Key::F),
            Self::Pin => plain(Key::P),
            Self::Play => plain(Key::K),
            Self::MaterialLayout => control(Key::Num1),
            Self::GrassLayout => control(Key::Num2),
            Self::ResetLayout => return Vec::new(),
            Self::Maximize => plain(Key::M),
            Self::Shortcuts => plain(Key::F1),
        }]
    }

    /// The others are left to a text field that has the focus.
    fn works_while_typing(self) -> bool {
        self as usize <= Self::Quit as usize
    }

    fn of(event: &Event) -> Option<Self> {
        match event {
            Event::Copy => Some(Self::Copy),
            Event::Cut => Some(Self::Cut),
            Event::Key { key, modifiers, pressed: true, .. } => Self::VARIANTS.iter().copied().find(|command| {
                command.shortcuts().iter().any(|it| it.logical_key == *key && modifiers.matches_exact(it.modifiers))
            }),
            _ => None,
        }
    }

    /// Returns whether it was clicked.
    pub fn menu_item(self, ui: &mut egui::Ui, is_enabled: bool) -> bool {
        let keys = self.keys(ui.ctx()).into_iter().next().unwrap_or_default();
        let response = ui.add_enabled(is_enabled, egui::Button::new(self.label()).shortcut_text(keys));
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, is_enabled, self.label()));
        response.clicked()
    }

    pub fn keys(self, ctx: &egui::Context) -> Vec<String> {
        self.shortcuts().iter().map(|shortcut| ctx.format_shortcut(shortcut)).collect()
    }
}

/// What has the keyboard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    Canvas,
    /// Any other panel, where Delete means something of their own.
    Panel,
    Text,
}

/// Takes the keys that are shortcuts out of the input, before egui moves the focus for a Tab.
#[derive(Default)]
pub struct Shortcuts {
    /// What was typed right after a command that opens a text field, which takes some frames to get the focus.
    held: Vec<Event>,
    frames_to_hold: u8,
}

impl Shortcuts {
    pub fn is_holding(&self) -> bool {
        self.frames_to_hold > 0 || !self.held.is_empty()
    }

    pub fn take(&mut self, events: &mut Vec<Event>, focus: Focus) -> Vec<Command> {
        let mut commands = Vec::new();
        self.frames_to_hold = if focus == Focus::Text { 0 } else { self.frames_to_hold.saturating_sub(1) };
        for event in std::mem::take(&mut self.held).into_iter().chain(std::mem::take(events)) {
            let command = Command::of(&event).filter(|&command| match focus {
                Focus::Text => command.works_while_typing(),
                Focus::Panel if command == Command::Delete => false,
                // The clipboard's text arrives as an event of its own.
                Focus::Panel | Focus::Canvas => command != Command::Paste,
            });
            match (command, &event) {
                // The space that opened the search is not its first letter.
                (_, Event::Text(text))
                    if text == " " && commands.contains(&Command::AddNode) && self.held.is_empty() => {}
                (_, Event::Text(_) | Event::Key { pressed: true, .. }) if self.frames_to_hold > 0 => {
                    self.held.push(event)
                }
                (Some(command), _) => {
                    commands.push(command);
                    let opens_field = matches!(command, Command::AddNode | Command::Find | Command::Rename);
                    self.frames_to_hold = if opens_field { 3 } else { 0 };
                }
                (None, _) => events.push(event),
            }
        }
        commands
    }
}

/// What the mouse does, for the sheet of shortcuts.
pub const GESTURES: &[[&str; 2]] = &[
    ["Pan", "Middle or right drag, Alt+drag, or two fingers"],
    ["Zoom", "Wheel, pinch, or Ctrl+scroll"],
    ["Select", "Click or drag a box; Shift adds"],
    ["Add a node", "Right-click or drop a wire on empty canvas, or drag it from the library"],
    ["Menu of a node, wire or port", "Right-click it"],
    ["Wire any parameter", "Drop a wire on the node's body"],
    ["Unwire", "Drag the wire off its input"],
    ["Insert a node", "Drop it on a wire"],
    ["Reroute a wire", "Double-click it"],
    ["Enter a subgraph", "Double-click it"],
    ["Type a number", "Click it; 5*2 and a decimal comma work too"],
    ["Expose a parameter", "Right-click its name"],
    ["Add a curve point", "Click the curve"],
    ["Delete a point, set a joint", "Right-click the point; Alt+drag breaks a handle loose"],
    ["Orbit a shape or a scene", "Drag in the 3D view"],
    ["Move a shape's light", "Right drag in the 3D view"],
    ["Move a panel", "Drag its tab"],
    ["Fly through a scene", "Hold the right button, with W, A, S, D, Q and E"],
];
