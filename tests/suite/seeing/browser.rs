//! The report and the animation as Chromium shows them. `CHROMIUM` names the browser if it is not `chromium` on the PATH.

use std::process::Command;

use serde_json::{Value, json};

use super::{Stay, models, stays};
use crate::support::Folder;

/// Checks what every page must satisfy, and returns what the script `examiner` finds in `page.html` on a desk and on a phone.
fn open(folder: &Folder, examiner: &str) -> [Value; 2] {
    folder.write("harness.html", include_str!("frames.html").replace("EXAMINER", examiner));
    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    browser.args(["--disable-background-networking", "--disable-component-update", "--allow-file-access-from-files"]);
    // Chromium will not start as root with its sandbox on.
    if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let shown = browser.arg("--dump-dom").arg(folder.path("harness.html")).output().expect("Chromium is needed");
    let document = String::from_utf8(shown.stdout).unwrap();
    let findings = document.split_once("<pre id=\"findings\">").and_then(|(_, rest)| rest.split_once("</pre>"));
    let findings = findings.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&shown.stderr))).0;
    let both: [Value; 2] = serde_json::from_str(findings).unwrap();
    for found in &both {
        let faults = ["foreign_elements", "fetched", "scrolls_sideways"].map(|fault| &found[fault]);
        assert_eq!(json!(faults), json!([0, 0, false]));
    }
    both
}

/// `arguments` end in the flag that writes the report.
fn inspect(folder: &Folder, arguments: &str) -> Value {
    folder.run(&format!("{arguments} page.html")).expect(0, &[]);
    let [mut desk, phone] = open(folder, include_str!("inspector.js"));
    assert!(desk["answer_ends"].take().as_f64().unwrap() < 800.0, "the answer does not fit the first screen");
    assert_eq!(desk, phone);
    assert_eq!(desk["bad_labels"], json!([]));
    desk
}

/// What the animation shows at each of `times`, with the log of the same run.
fn replay(folder: &Folder, arguments: &str, times: &[f64]) -> ([Value; 2], Vec<Stay>) {
    folder.run(&format!("run {arguments} --animate page.html --log log.csv")).expect(0, &[]);
    let both = open(folder, &include_str!("driver.js").replace("TIMES", &json!(times).to_string()));
    (both, stays(&folder.read("log.csv")))
}

fn has(list: &Value, text: &str) -> bool {
    list.as_array().unwrap().contains(&json!(text))
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_of_scenarios_has_a_chart_for_each_family() {
    let found = inspect(&models(), "experiment centre.sim --scenarios plans.csv --replications 5 --html");
    let headings = ["Flow", "Places and processes", "Responses", "Over time", "Scenarios", "Estimates"];
    assert_eq!(found["headings"], json!(headings));
    let (differences, flow, own, standard, courses) = (3, 1, 1, 5, 1);
    assert_eq!(found["charts"], differences + flow + own + standard + courses);
    assert!(
        has(&found["labels"], "swap_exam_room_for_a_treatment_cubicle") && has(&found["nodes"], "Trauma stabilisation")
    );
}

#[test]
#[ignore = "needs Chromium"]
fn the_reports_of_a_sweep_and_of_a_run_are_legible() {
    let folder = models().with("bank.sim", include_str!("../experiment/bank.sim"));
    let sweep =
        inspect(&folder, "experiment bank.sim --set Tellers=2..7 --set Gap=1,1.5 --warmup 20 --until 200 --html");
    assert!(has(&sweep["headings"], "Histograms") && has(&sweep["cells"], "Tellers = 7, Gap = 1.5"));
    let run = inspect(&folder, "run bank.sim --until 10000 --report");
    assert_eq!(run["headings"], json!(["Flow", "Places and processes", "Statistics", "Over time", "Histograms"]));
    assert_eq!(inspect(&folder, "run line.sim --set Parts=100 --report")["nodes"].as_array().unwrap().len(), 20 + 3);
}

const MARKUP: [&str; 3] = ["<img src=x>", "</svg></table></script><script>document.write(1)</script>", "&lt; <!--"];

#[test]
#[ignore = "needs Chromium"]
fn markup_in_names_is_shown_as_text() {
    let folder =
        models().with("plans.csv", format!("scenario,Cubicles\n{}", MARKUP.map(|name| format!("{name},1\n")).concat()));
    let renamed = |model: String, (old, new): (&str, &str)| model.replace(&format!("\"{old}\""), &format!("\"{new}\""));
    let places = ["Triage", "Registration", "Examination"].into_iter().zip(MARKUP);
    folder.write("centre.sim", places.fold(folder.read("centre.sim"), renamed));
    let report = inspect(&folder, "experiment centre.sim --until 0.2 --scenarios plans.csv --html");
    let ([animation, _], _) = replay(&folder, "centre.sim", &[0.1]);
    for name in MARKUP {
        assert!(["cells", "labels", "nodes"].iter().all(|part| has(&report[part], name)), "{name} in {report}");
        assert!(animation["moments"][0]["charts"].get(format!("Queue for {name}")).is_some());
    }
}

/// Compares each place's count, chart and tokens with the log.
fn assert_agrees(moment: &Value, log: &[Stay], time: f64) -> usize {
    let (mut all_waiting, is_after) = (0, |end: Option<f64>| end.is_none_or(|end| end > time));
    for (place, shown) in moment["places"].as_object().unwrap() {
        let here = || log.iter().filter(|stay| stay.place == *place && stay.asked <= time && is_after(stay.left));
        let (waiting, served): (Vec<&Stay>, Vec<&Stay>) = here().partition(|stay| is_after(stay.granted));
        all_waiting += waiting.len();
        let Some(chart) = moment["charts"].get(format!("Queue for {place}")) else { continue };
        assert_eq!(*chart, waiting.len().to_string(), "{place} at {time}");
        assert_eq!(shown["captions"][0], format!("{} waiting", waiting.len()), "{place} at {time}");
        assert!(served.iter().all(|stay| has(&shown["tokens"], &stay.process)), "{place} at {time}");
        assert!(waiting.len() > 12 || waiting.iter().all(|stay| has(&shown["tokens"], &stay.process)));
    }
    all_waiting
}

#[test]
#[ignore = "needs Chromium"]
fn the_animation_shows_the_queues_of_the_log() {
    let times = [0.0, 0.37, 3.1, 11.5, 20.25, 34.0, 7.77];
    for (window, times) in [("", &times[..]), ("--window 3..12", &times[2..4])] {
        let (both, log) = replay(&models(), &format!("line.sim {window}"), times);
        assert!(log.len() > 100_000);
        for found in both {
            assert_eq!(found["moments"][0]["places"].as_object().unwrap().len(), 20);
            let waiting: usize = (0..times.len()).map(|at| assert_agrees(&found["moments"][at], &log, times[at])).sum();
            assert!(waiting > 20);
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_animation_answers_clicks_and_keys() {
    let times = [2.0, 3.0, 3.5, 5.0, 1.0];
    let (both, log) = replay(&models(), "depot.sim --until 10", &times);
    for found in both {
        let waiting: Vec<usize> =
            (0..times.len()).map(|at| assert_agrees(&found["moments"][at], &log, times[at])).collect();
        assert_eq!(waiting, [3, 4, 3, 0, 2]);
        assert_eq!(found["moments"][0]["places"]["Bin"]["captions"], json!(["holds 0", "waiting: 1 to get"]));
        assert_eq!(found["moments"][3]["places"]["Oil"]["captions"], json!(["holds 2.5", "0 waiting"]));
        assert_eq!(found["history"], json!(["Job 1", "Lathe", "Lathe"]));
        assert_eq!(found["present"], json!(["Lathe at 1.00", "Job 1"]));
        assert_eq!(json!([found["isClosed"], found["stepped"], found["button"]]), json!([true, 2, "Pause"]));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_model_with_no_resources_shows_its_sets_and_variables() {
    let model = "preamble
           event notices include Delivery
           temporary entities every Crate may belong to the Yard
           the system owns the Yard
           define Weight as a real variable   accumulate Mean.Weight as the mean of Weight
        end
        main for Count = 1 to 5, schedule a Delivery in Count hours   start simulation   end
        event Delivery create a Crate   file Crate in Yard   add 2.5 to Weight   end";
    let ([found, _], _) = replay(&Folder::new().with("m.sim", model), "m.sim", &[0.01, 3.5 / 24.0]);
    assert_eq!(found["moments"][0]["charts"], json!({ "Yard": "0", "Weight": "0" }));
    assert_eq!(found["moments"][1]["charts"], json!({ "Yard": "3", "Weight": "7.5" }));
    assert_eq!(found["moments"][1]["clock"], "Day 1, 03:30");
}
