//! `run --trace`, `--trace-file` and `--until`

use serde_json::{Value, json};

use crate::support::{Folder, project};

pub fn ferry() -> Folder {
    Folder::new().with("ferry.sim", std::fs::read(project("tests/transcripts/ferry.sim")).unwrap())
}

#[test]
fn a_trace_goes_to_standard_error_and_changes_no_output() {
    let folder = ferry();
    let (plain, traced) = (folder.run("run ferry.sim"), folder.run("run ferry.sim --trace"));
    assert_eq!((&plain.stdout, &*plain.stderr), (&traced.stdout, ""));
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let lines: Vec<String> = traced.stderr.lines().map(words).collect();
    let expected = [
        "2 activate Truck#3 ferry.sim:36",
        "2 request Truck#3, 1 Ramp(1), waits ferry.sim:38",
        "2.5 event Horn ferry.sim:54",
        "3 continue Gate#1 ferry.sim:32",
        "3 continue Truck#1 ferry.sim:41",
        "3 release Truck#1, 1 Ramp(1) ferry.sim:42",
    ];
    assert_eq!(lines[7..13], expected);
    // 13 notices, and a request and a release for each of 3 trucks.
    assert_eq!(lines.len(), 19);
}

#[test]
fn a_trace_keeps_its_place_among_the_models_lines() {
    let screen = ferry().screen("run ferry.sim --trace", "");
    assert!(screen.contains("ferry.sim:54\nhorn\n           3  continue"), "{screen}");
}

#[test]
fn a_trace_file_holds_the_same_as_json_lines() {
    let folder = ferry();
    let finished = folder.run("run ferry.sim --trace-file t.jsonl");
    assert_eq!((finished.stdout, &*finished.stderr), (folder.run("run ferry.sim").stdout, ""));
    let records: Vec<Value> = folder.read("t.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(records.len(), 19);
    let request = json!({
        "time": 2.0, "kind": "request", "name": "Truck", "number": 3,
        "resource": "Ramp", "pool": 1, "quantity": 1, "granted": false, "file": "ferry.sim", "line": 38,
    });
    assert_eq!(records[8], request);
    assert_eq!(records[9], json!({"time": 2.5, "kind": "event", "name": "Horn", "file": "ferry.sim", "line": 54}));
}

#[test]
fn a_trace_file_is_complete_after_an_error() {
    let model =
        "event notices include Fault\nevent Fault\nlet X = 1 / time.v\nend\nschedule a Fault now\nstart simulation\n";
    let folder = Folder::new().with("m.sim", model);
    folder.run("run m.sim --trace-file t.jsonl").expect(1, &["division by zero"]);
    assert!(folder.read("t.jsonl").contains(r#""name":"Fault""#));
}

#[test]
fn a_trace_file_never_replaces_a_model_or_its_input() {
    let folder = ferry().with("data.txt", "1\n");
    folder.run("run ferry.sim --trace-file ferry.sim").expect(2, &["would overwrite"]);
    folder.run("run ferry.sim --input data.txt --trace-file ./data.txt").expect(2, &["would overwrite"]);
    folder.run("run ferry.sim --trace-file absent/t.jsonl").expect(2, &["its folder does not exist"]);
    assert_eq!(folder.read("data.txt"), "1\n");
}

#[test]
fn until_ends_the_simulation_and_main_goes_on() {
    // The queue holds 1 from time 1 to 2, 2 until 3, and 1 until 4.
    ferry().run("run ferry.sim --until 4").expect(0, &["1 trucks, delay 1.00, queue 1.00, ended at  4.0"]);
}
