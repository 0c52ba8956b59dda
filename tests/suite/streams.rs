//! How a run treats the process's own streams and the file system.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use crate::support::Folder;

#[test]
fn a_prompt_is_seen_before_its_answer_is_awaited() {
    let model = "for k = 1 to 2 do  write as \"n?\", +  read n as i 2, /  write 2 * n as i 3, /  loop";
    let folder = Folder::new().with("m.sim", model);
    let mut child = folder.command("run m.sim").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    for (answer, expected) in [("", "n?"), ("4\n", "  8\nn?"), ("21\r", " 42\n")] {
        input.write_all(answer.as_bytes()).unwrap();
        let mut seen = vec![0; expected.len()];
        output.read_exact(&mut seen).unwrap();
        assert_eq!(seen, expected.as_bytes());
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_an_endless_writer_quietly() {
    let folder = Folder::new().with("m.sim", "while 1 = 1, write as \"again\", /");
    let mut child = folder.command("run m.sim").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let finished = child.wait_with_output().unwrap();
    assert_eq!((&*first, finished.status.code(), &*finished.stderr), ("again", Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_also_when_the_file_is_never_closed() {
    let model = "open unit 1 for output, name is \"/dev/full\"  write as \"lost\" using unit 1";
    Folder::new().with("m.sim", model).run("run m.sim").expect(1, &["cannot write to unit 1", "no space left"]);
}

#[test]
fn a_file_keeps_its_unfinished_line_after_an_error() {
    let folder = Folder::new().with("m.sim", "use unit 4 for output  write as \"so far\"  read x");
    folder.run("run m.sim").expect(1, &["has no data"]);
    assert_eq!(folder.read("SIMU04"), "so far\n");
}

#[test]
fn a_file_opened_for_input_is_never_written_over() {
    let model = "open unit 1 for input, name is \"data\"  rewind unit 1  write as \"oops\", / using unit 1";
    let folder = Folder::new().with("m.sim", model).with("data", "1 2 3");
    folder.run("run m.sim").expect(1, &["unit 1 (`data`) is open for input"]);
    assert_eq!(folder.read("data"), "1 2 3");
}

#[test]
fn a_file_can_take_the_place_of_standard_output() {
    let model = "open unit 6 for output, name is \"log\"  write as \"filed\", /  close unit 6  write as \"shown\", /";
    let folder = Folder::new().with("m.sim", model);
    assert_eq!(folder.run("run m.sim").stdout, "shown\n");
    assert_eq!(folder.read("log"), "filed\n");
}

#[test]
fn the_dump_after_an_error_goes_to_the_unit_in_use() {
    let model = "main  write 1 as i -1 using the buffer  end\nroutine snap.r  write as \"dump\", /  end";
    let finished = Folder::new().with("m.sim", model).run("run m.sim");
    assert_eq!((finished.status, &*finished.stdout), (1, "dump\n"));
}

#[test]
fn a_spreadsheet_is_named_as_not_being_text() {
    let model = "open unit 2 for input, name is \"data.xlsx\"  read x using unit 2";
    let folder = Folder::new().with("m.sim", model).with("data.xlsx", b"PK\x03\x04\x14\0\x06\0");
    folder.run("run m.sim").expect(1, &["cannot read unit 2 (`data.xlsx`): it is a binary file"]);
}
