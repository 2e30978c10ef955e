//! The workspace keeps track of where the panels are. No other file uses the docking crate.

use eframe::egui::{self, Color32, Pos2, Rect, Stroke, Ui, Visuals};
use egui_tiles::{Linear, LinearDir, SimplificationOptions, TabState, TileId, Tiles, Tree, UiResponse};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, VariantArray, strum::Display)]
pub enum Panel {
    #[strum(to_string = "Graph")]
    Canvas,
    #[strum(to_string = "2D View")]
    FlatView,
    #[strum(to_string = "3D View")]
    SpatialView,
    Inspector,
    Library,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PanelLayout {
    Material,
    Grass,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Workspace {
    material: Tree<Panel>,
    grass: Tree<Panel>,
    #[serde(skip)]
    maximized: Option<Tree<Panel>>,
    /// The panels of the last frame.
    #[serde(skip)]
    drawn: Vec<(Panel, Rect)>,
}

impl Default for Workspace {
    fn default() -> Self {
        let [material, grass] = [PanelLayout::Material, PanelLayout::Grass].map(usual_tree);
        Self { material, grass, maximized: None, drawn: Vec::new() }
    }
}

/// Each child comes with its share of the length.
fn split(tiles: &mut Tiles<Panel>, direction: LinearDir, children: &[(TileId, f32)]) -> TileId {
    let mut linear = Linear::new(direction, children.iter().map(|(id, _)| *id).collect());
    for &(id, share) in children {
        linear.shares.set_share(id, share * children.len() as f32);
    }
    tiles.insert_container(linear)
}

fn usual_tree(layout: PanelLayout) -> Tree<Panel> {
    use LinearDir::{Horizontal, Vertical};
    let mut tiles = Tiles::default();
    let panels = [Panel::Canvas, Panel::FlatView, Panel::SpatialView, Panel::Inspector, Panel::Library];
    let [canvas, flat, spatial, inspector, library] = panels.map(|panel| tiles.insert_pane(panel));
    let root = match layout {
        PanelLayout::Material => {
            let views = split(&mut tiles, Horizontal, &[(flat, 0.5), (spatial, 0.5)]);
            let middle = split(&mut tiles, Vertical, &[(views, 0.48), (canvas, 0.52)]);
            split(&mut tiles, Horizontal, &[(library, 0.14), (middle, 0.61), (inspector, 0.25)])
        }
        PanelLayout::Grass => {
            let left = split(&mut tiles, Vertical, &[(flat, 0.42), (library, 0.58)]);
            let middle = split(&mut tiles, Vertical, &[(spatial, 0.62), (canvas, 0.38)]);
            split(&mut tiles, Horizontal, &[(left, 0.18), (middle, 0.57), (inspector, 0.25)])
        }
    };
    Tree::new(format!("{layout:?}"), root, tiles)
}

impl Workspace {
    fn tree(&mut self, layout: PanelLayout) -> &mut Tree<Panel> {
        match layout {
            PanelLayout::Material => &mut self.material,
            PanelLayout::Grass => &mut self.grass,
        }
    }

    pub fn reset(&mut self, layout: PanelLayout) {
        *self.tree(layout) = usual_tree(layout);
        self.maximized = None;
    }

    /// Resets a stored layout that does not have each panel once.
    pub fn repair(&mut self) {
        for layout in [PanelLayout::Material, PanelLayout::Grass] {
            let tree = self.tree(layout);
            tree.gc(&mut Docking { show: &mut |_, _| {}, toggled: None });
            let count =
                |panel: &Panel| tree.tiles.tile_ids().filter(|id| tree.tiles.get_pane(id) == Some(panel)).count();
            if tree.is_empty() || !Panel::VARIANTS.iter().all(|panel| count(panel) == 1) {
                self.reset(layout);
            }
        }
    }

    pub fn panel_at(&self, point: Pos2) -> Option<Panel> {
        self.drawn.iter().find(|(_, rect)| rect.contains(point)).map(|(panel, _)| *panel)
    }

    pub fn restore(&mut self) {
        self.maximized = None;
    }

    /// If a panel is maximised already, this brings the others back.
    pub fn toggle_maximized(&mut self, panel: Panel) {
        self.maximized = self.maximized.is_none().then(|| Tree::new_tabs("maximized", vec![panel]));
    }

    /// Brings a panel to the front, if it was not in view.
    pub fn reveal(&mut self, layout: PanelLayout, panel: Panel) {
        if self.drawn.iter().all(|(drawn, _)| *drawn != panel) {
            self.maximized = None;
            self.tree(layout).make_active(|_, tile| *tile == egui_tiles::Tile::Pane(panel));
        }
    }

    /// `show` is called for each panel that is in view.
    pub fn show(&mut self, ui: &mut Ui, layout: PanelLayout, mut show: impl FnMut(&mut Ui, Panel)) {
        let mut drawn = Vec::new();
        let mut maximized = self.maximized.take();
        let mut show = |ui: &mut Ui, panel: Panel| {
            let rect = ui.max_rect();
            drawn.push((panel, rect));
            // A panel keeps its widgets' state wherever it is moved.
            let mut inner = ui.new_child(egui::UiBuilder::new().id(egui::Id::new(panel)).max_rect(rect));
            inner.set_clip_rect(rect);
            show(&mut inner, panel);
        };
        let mut docking = Docking { show: &mut show, toggled: None };
        maximized.as_mut().unwrap_or_else(|| self.tree(layout)).ui(&mut docking, ui);
        let toggled = docking.toggled;
        self.drawn = drawn;
        self.maximized = maximized;
        if let Some(panel) = toggled {
            self.toggle_maximized(panel);
        }
    }
}

struct Docking<'a> {
    show: &'a mut dyn FnMut(&mut Ui, Panel),
    /// The panel whose tab was double-clicked.
    toggled: Option<Panel>,
}

impl egui_tiles::Behavior<Panel> for Docking<'_> {
    fn pane_ui(&mut self, ui: &mut Ui, _: TileId, panel: &mut Panel) -> UiResponse {
        (self.show)(ui, *panel);
        UiResponse::None
    }

    fn tab_title_for_pane(&mut self, panel: &Panel) -> egui::WidgetText {
        egui::RichText::new(panel.to_string()).size(12.0).into()
    }

    fn on_tab_button(&mut self, tiles: &mut Tiles<Panel>, id: TileId, response: egui::Response) -> egui::Response {
        if response.double_clicked() {
            self.toggled = tiles.get_pane(&id).copied();
        }
        response.on_hover_text("Drag to move this panel. Double-click or press M to maximise it")
    }

    fn simplification_options(&self) -> SimplificationOptions {
        SimplificationOptions { all_panes_must_have_tabs: true, ..SimplificationOptions::default() }
    }

    fn tab_bar_height(&self, _: &egui::Style) -> f32 {
        20.0
    }

    fn gap_width(&self, _: &egui::Style) -> f32 {
        3.0
    }

    fn min_size(&self) -> f32 {
        90.0
    }

    fn tab_bar_color(&self, visuals: &Visuals) -> Color32 {
        visuals.widgets.noninteractive.bg_stroke.color
    }

    fn tab_outline_stroke(&self, _: &Visuals, _: &Tiles<Panel>, _: TileId, _: &TabState) -> Stroke {
        Stroke::NONE
    }
}
