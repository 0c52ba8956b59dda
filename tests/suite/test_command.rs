//! `simscript test`

use crate::support::Folder;

const HELLO: &str = "write as \"hello\", /\n";
const DIVIDES: &str = "define N as an integer variable\nwrite as \"before\", /\nN = div.f(1, N)\n";

#[test]
fn counts_passes_and_shows_a_diff_for_each_failure() {
    let folder = Folder::new().with("a.sim", HELLO).with("a.out", "hello\n");
    let folder = folder.with("deep/b.sim", HELLO).with("deep/b.out", "goodbye\n");
    folder.run("test").expect(1, &["FAILED deep/b.sim", "-goodbye\n+hello\n", "1 passed, 1 failed"]);
    folder.run("test a.sim ./a.sim").expect(0, &["1 passed, 0 failed"]);
}

#[test]
fn finding_no_case_is_a_failure() {
    let folder = Folder::new().with("notes.txt", "");
    folder.run("test").expect(1, &["no case found"]);
    folder.run("test absent").expect(2, &["cannot read `absent`"]);
    folder.run("test notes.txt").expect(2, &["is not a case"]);
}

#[test]
fn a_missing_golden_file_fails_even_a_silent_model() {
    let folder = Folder::new().with("a.sim", "let X = 1\n");
    folder.run("test").expect(1, &["`a.out` is missing"]);
    folder.with("a.err", "").run("test").expect(1, &["`a.out` is missing"]);
}

#[test]
fn golden_files_may_have_a_byte_order_mark_and_windows_line_ends() {
    let folder = Folder::new().with("a.sim", HELLO).with("a.out", "\u{feff}hello\r\n");
    folder.run("test --bless").expect(0, &["1 passed, 0 blessed"]);
    folder.with("a.out", "hello \n").run("test").expect(1, &["only blanks and line ends differ"]);
}

#[test]
fn an_error_fails_a_case_until_it_is_expected_and_then_passes_from_any_folder() {
    let folder = Folder::new().with("cases/a.sim", DIVIDES).with("cases/a.out", "before\n");
    folder.run("test").expect(1, &["there is no `cases/a.err`", "a.sim:3:"]);
    folder.run("test --bless").expect(0, &["wrote `cases/a.err`"]);
    assert!(folder.command("test").current_dir(folder.path("cases")).output().unwrap().status.success());

    folder.write("cases/a.sim", HELLO);
    folder.run("test").expect(1, &["differs from `cases/a.err`"]);
    folder.run("test --bless").expect(0, &["removed `cases/a.err`"]);
    assert_eq!(folder.read("cases/a.out"), "hello\n");
}

#[test]
fn an_exit_status_is_checked() {
    let folder = Folder::new().with("a.sim", "call exit.r(3)\n").with("a.out", "");
    folder.run("test").expect(1, &["exit status 3"]);
    folder.with("a.err", "exit status 3\n").run("test").expect(0, &[]);
}

#[test]
fn a_case_may_have_input_flags_and_several_files() {
    let folder = Folder::new()
        .with("sum/preamble.sim", "preamble\ndefine Extra = 1 as a constant\nend\n")
        .with("sum/main.sim", "main\nread X\nwrite X + Extra as i 2, /\nend\n")
        .with("sum.in", "40\n")
        .with("sum.args", "--set Extra=2\n")
        .with("sum.out", "42\n");
    folder.run("test --all-backends").expect(0, &["1 passed"]);
    folder.run("test sum/").expect(0, &["1 passed"]);
}

#[test]
fn files_that_a_case_writes_do_not_stay() {
    let model = "open 1 for output, name = \"log.txt\"\nwrite as \"entry\", / using 1\n";
    let folder = Folder::new().with("a.sim", model).with("a.out", "");
    folder.run("test").expect(0, &[]);
    assert!(!folder.path("log.txt").exists());
}

#[test]
fn a_case_that_never_ends_is_cut_off_and_never_blessed() {
    let folder = Folder::new().with("loops.sim", "while 1 = 1 do\nlet X = 1\nloop\n");
    folder.run("test --bless --timeout 0.2").expect(1, &["timed out after 0.2 s"]);
    assert!(!folder.path("loops.out").exists());

    let floods = "while 1 = 1 do\nwrite repeat.f(\"x\", 100000) as t *, /\nloop\n";
    Folder::new().with("floods.sim", floods).run("test --bless").expect(1, &["more than 32 MB"]);
}

#[test]
fn excerpts_of_an_error_are_enough() {
    let folder = Folder::new().with("a.sim", DIVIDES).with("a.out", "before\n");
    folder.write("a.err", "division by zero\n\na.sim:3\n");
    folder.run("test").expect(0, &["1 passed"]);
    folder.run("test --bless").expect(0, &["1 passed, 0 blessed"]);
    for wrong in ["division by zero\na.sim:2\n", "\n"] {
        folder.write("a.err", wrong);
        folder.run("test").expect(1, &["differs from `a.err`"]);
    }
    folder.write("a.sim", format!("{DIVIDES}N = Unset\nroutine Idle\nlist Unset\nend\n"));
    folder.with("a.err", "never assigned\n").run("test").expect(1, &["division by zero"]);
}

#[test]
fn a_wrong_command_line_says_what_is_due() {
    let folder = Folder::new().with("a.sim", "define K = 1 as a constant\nlist K\n");
    folder.run("a.sim").expect(2, &["`simscript run a.sim`"]);
    folder.run("run a.sim --until -1").expect(2, &["0 or more"]);
    folder.run("run a.sim --seed -1").expect(2, &["a seed is a whole number"]);
    folder.run("run a.sim --replication 0").expect(2, &["from 1 up"]);
    folder.run("run a.sim --set K=many").expect(2, &["`K` needs a number"]);
    folder.with("a.sim", "define K = 1 as a constant\ncall Absent\n").run("run a.sim --set K=2").expect(1, &[]);
}
