//! The report as Chromium lays it out. `CHROMIUM` names the browser if it is not `chromium` on the PATH.

use std::process::Command;

use serde_json::{Value, json};

use super::{SWEEP, bank};
use crate::support::Folder;

/// Checks what every report must satisfy, and returns what was found in `report.html`.
fn inspect(folder: &Folder) -> Value {
    folder.write("inspector.html", include_str!("inspector.html"));
    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    browser.args(["--disable-background-networking", "--disable-component-update", "--allow-file-access-from-files"]);
    // Chromium will not start as root with its sandbox on.
    if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let shown = browser.arg("--dump-dom").arg(folder.path("inspector.html")).output().expect("Chromium is needed");
    let document = String::from_utf8(shown.stdout).unwrap();
    let findings = document.split_once("<pre id=\"findings\">").and_then(|(_, rest)| rest.split_once("</pre>"));
    let findings = findings.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&shown.stderr))).0;
    let [desk, phone]: [Value; 2] = serde_json::from_str(findings).unwrap();
    assert_eq!(desk, phone);
    let faults = ["bad_labels", "foreign_elements", "fetched", "scrolls_sideways"].map(|fault| &desk[fault]);
    assert_eq!(json!(faults), json!([[], 0, 0, false]));
    desk
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_of_a_sweep_has_every_chart() {
    let folder = bank();
    folder.run(&format!("{SWEEP} --html report.html")).expect(0, &[]);
    let found = inspect(&folder);
    assert_eq!(found["headings"], json!(["Intervals", "Over time", "Histograms", "Estimates"]));
    let (intervals, courses, histograms) = (3 * 2, 2, 4);
    assert_eq!(found["charts"], intervals + courses + histograms);
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_of_a_run_has_every_chart() {
    let folder = bank();
    folder.run("run bank.sim --until 100000 --report report.html").expect(0, &[]);
    let found = inspect(&folder);
    assert_eq!(found["headings"], json!(["Statistics", "Over time", "Histograms"]));
    assert_eq!(found["charts"], 3);
}

#[test]
#[ignore = "needs Chromium"]
fn markup_in_names_is_shown_as_text() {
    let names = ["<img src=x>", "</svg></table><script>document.write(1)</script>", "&lt; <!--"];
    let folder =
        bank().with("plans.csv", format!("scenario,Branch\n{}", names.map(|name| format!("{name},{name}\n")).concat()));
    folder.run("experiment bank.sim --until 50 --scenarios plans.csv --html report.html").expect(0, &[]);
    let cells = inspect(&folder)["cells"].as_array().unwrap().clone();
    assert!(names.iter().all(|name| cells.contains(&json!(name))), "{cells:?}");
}
