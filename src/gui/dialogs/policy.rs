//! Edits the format policy. Each change applies at once.

use eframe::egui::{Button, Ui};

use crate::gui::action::{Action, PreferenceChange, ViewContext};
use crate::gui::state::PathPurpose;
use crate::gui::widgets::{self, Icon, button, note, section};
use crate::settings::Policy;
use crate::signature::Puid;
use crate::text;

pub(super) fn show(ui: &mut Ui, typed_puids: &mut String, cx: &mut ViewContext) {
    note(
        ui,
        "A flagged format is outside your policy. Once any format is accepted, so is every format \
         that is not. You can also accept and flag formats in the Formats view.",
    );
    let mut policy = cx.preferences.policy.clone();
    ui.horizontal(|ui| add_puids(ui, typed_puids, &mut policy));
    for (title, list) in [("Accepted", &mut policy.accepted), ("Flagged", &mut policy.flagged)] {
        section(ui, title);
        ui.horizontal_wrapped(|ui| {
            list.retain(|puid| !remove_button_clicked(ui, puid));
            if list.is_empty() {
                note(ui, "None.");
            }
        });
    }
    section(ui, "Risk ratings");
    if let Some(plan) = &policy.plan {
        let formats = text::counted(plan.ratings.len() as u64, "format");
        note(ui, &format!("{formats}, from {}.", plan.source));
        if button(ui, Icon::X, "Remove the ratings").clicked() {
            policy.plan = None;
        }
    } else {
        note(ui, "None.");
    }
    if policy != cx.preferences.policy {
        cx.request(PreferenceChange::Policy(policy));
    }
    ui.separator();
    cx.on_click(
        button(ui, Icon::FileInput, "Load from a CSV…"),
        Action::ChoosePath(PathPurpose::Policy),
    );
    note(
        ui,
        "It needs a column of PUIDs, and a Status column that says “accepted” or “flagged”. It \
         replaces the lists above. NARA’s preservation action plan, as published, gives the risk \
         ratings instead.",
    );
}

fn add_puids(ui: &mut Ui, typed: &mut String, policy: &mut Policy) {
    widgets::field(ui, "PUIDs", typed, "fmt/18 fmt/19", 220.0);
    let lower_case = typed.to_lowercase();
    let words = lower_case.split([' ', ',', ';']).filter(|word| !word.is_empty());
    let puids: Vec<_> = words.map(Puid::new).collect();
    let is_valid = !puids.is_empty() && puids.iter().all(Puid::is_well_formed);
    ui.add_enabled_ui(is_valid, |ui| {
        for (accepted, icon, label) in [(true, Icon::Check, "Accept"), (false, Icon::Flag, "Flag")]
        {
            if button(ui, icon, label).clicked() {
                for puid in &puids {
                    policy.set(puid, accepted);
                }
                typed.clear();
            }
        }
    });
}

fn remove_button_clicked(ui: &mut Ui, puid: &Puid) -> bool {
    let chip = Button::new(format!("{puid}  {}", Icon::X.unicode())).corner_radius(13);
    ui.add(chip).accessible_name(format!("Remove {puid}")).clicked()
}
