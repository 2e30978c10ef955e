//! The status bar at the foot of the window shows the last message, the faults, and what is running.

use std::time::{Duration, Instant};

use eframe::egui::{self, Align, Button, Layout, Panel, RichText, Ui};

use super::background::previewer::Previewer;
use crate::base::Job;

const MESSAGE_LIFE: Duration = Duration::from_secs(8);

/// The last thing that the editor had to say. It goes at the first frame after its time.
#[derive(Default)]
pub struct Status {
    message: Option<Message>,
}

struct Message {
    text: String,
    is_refusal: bool,
    since: Instant,
}

impl Status {
    pub fn say(&mut self, text: String) {
        self.message = Some(Message { text, is_refusal: false, since: Instant::now() });
    }

    /// Says either outcome.
    pub fn tell(&mut self, outcome: Result<String, String>) {
        match outcome {
            Ok(text) => self.say(text),
            Err(text) => self.report(Err(text)),
        }
    }

    pub fn report(&mut self, outcome: Result<(), String>) {
        self.message = outcome.err().map(|text| Message { text, is_refusal: true, since: Instant::now() });
    }
}

/// What the bar shows beside the message.
pub struct Progress<'a> {
    pub adapter: &'a str,
    pub previewer: &'a Previewer,
    pub export: Option<&'a Job>,
    pub faulty_nodes: usize,
    pub autosave_failure: Option<String>,
}

impl Status {
    /// Returns whether the count of faulty nodes was clicked.
    pub fn show(&mut self, ui: &mut Ui, progress: &Progress) -> bool {
        self.message.take_if(|message| message.since.elapsed() > MESSAGE_LIFE);
        let bar = |ui: &mut Ui| {
            // The message matters more than the adapter's name.
            if ui.available_width() > 1000.0 {
                ui.label(RichText::new(progress.adapter).small().weak());
            }
            work(ui, progress);
            let is_clicked = fault_count(ui, progress.faulty_nodes);
            let (error, plain) = (ui.visuals().error_fg_color, ui.visuals().text_color());
            let text = match (&progress.autosave_failure, &self.message) {
                (_, Some(message)) => {
                    RichText::new(&message.text).color(if message.is_refusal { error } else { plain })
                }
                (Some(failure), _) => RichText::new(format!("Autosave is failing: {failure}")).color(error),
                (None, None) => {
                    RichText::new("Space adds a node · F fits the view · M maximises a panel · F1 lists the keys")
                        .weak()
                }
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(egui::Label::new(text).truncate()));
            is_clicked
        };
        let panel = Panel::bottom("status").exact_size(26.0);
        panel.show(ui, |ui| ui.with_layout(Layout::right_to_left(Align::Center), bar).inner).inner
    }
}

fn work(ui: &mut Ui, progress: &Progress) {
    let bar = |share: f32| egui::ProgressBar::new(share).desired_width(160.0).desired_height(16.0);
    if let Some(job) = progress.export {
        if ui.small_button("Cancel Export").clicked() {
            job.cancel();
        }
        ui.add(bar(job.progress()).text("Exporting"));
    }
    if let Some((node, share)) = progress.previewer.task() {
        ui.add(bar(share).text(node.to_string()));
    } else if !progress.previewer.is_idle() {
        ui.label(RichText::new("Rendering…").small());
    }
}

fn fault_count(ui: &mut Ui, count: usize) -> bool {
    let text = format!("⚠ {count} faulty node{}", if count == 1 { "" } else { "s" });
    count > 0 && ui.add(Button::new(RichText::new(text).color(ui.visuals().error_fg_color)).frame(false)).clicked()
}
