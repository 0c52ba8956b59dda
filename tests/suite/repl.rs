//! The REPL with piped input. What each command prints is in `tests/transcripts`.

use crate::support::{Folder, project};
use crate::trace::ferry;

const SHOP: &str = "\
preamble
    processes include Source, Job
    resources include Lathe
    define Flow as a real variable
    tally Mean.Flow as the mean, Flows(0 to 40 by 10) as the histogram of Flow
    accumulate Busy as the mean of n.x.Lathe
end
main
    create every Lathe(1)
    let u.Lathe(1) = 2
    activate a Source now
    start simulation
    write Mean.Flow, Busy(1), Flows(1), time.v as /, 4 d(22,14), /
end
process Source
    for I = 1 to 40
    do
        activate a Job now
        wait exponential.f(2, 1) units
    loop
end
process Job
    let Began = time.v
    request 1 Lathe(1)
    work Effort(3) units
    relinquish 1 Lathe(1)
    let Flow = time.v - Began
    write Flow as d(3,0)
end
function Effort(Mean)
    return with exponential.f(Mean, 2)
end
";

#[test]
fn no_way_of_pausing_changes_the_output() {
    let folder = Folder::new().with("shop.sim", SHOP);
    let sessions = [
        ":step\n".repeat(400),
        ":next 7\n".repeat(200),
        (1..60).map(|time| format!(":until {time}.5\n")).collect::<String>() + ":continue\n",
        ":break Effort\n:break Flow > 4\n:break 27 if Began > 9\n".to_owned() + &":continue\n".repeat(150),
        ":trace on\n:step 50\nUnused = 3\nroutine Extra\nend\nstart simulation\n".to_owned(),
    ];
    for flags in ["", "--seed 7 --warmup 20 --until 50"] {
        let expected = folder.run(&format!("run shop.sim {flags}"));
        expected.expect(0, &[]);
        for session in &sessions {
            assert_eq!(folder.run_with_input(&format!("repl shop.sim {flags}"), session).stdout, expected.stdout);
        }
    }
}

#[test]
fn neither_looking_nor_switching_backends_changes_a_result() {
    let folder = Folder::new().with("shop.sim", SHOP);
    let look = |backend| format!(":step 9\n:backend {backend}\n:events\n:stats\n:sets\n:processes\n:where\nBusy(1)\n");
    let session = ["splay", "calendar", "auto", "b-tree", "tournament"].map(look).concat() + ":continue\n";
    let results = folder.run("run shop.sim").stdout.lines().last().unwrap().to_owned();
    folder.run_with_input("repl shop.sim", &session).expect(0, &[&results]);
}

#[test]
fn a_program_works_when_it_is_typed() {
    let folder = ferry();
    let typed = folder.run_with_input("", &std::fs::read_to_string(project("tests/transcripts/ferry.sim")).unwrap());
    assert_eq!((typed.stdout, &*typed.stderr), (folder.run("run ferry.sim").stdout, ""));
}

#[test]
fn piped_input_gets_no_prompt_banner_or_history() {
    let folder = Folder::new();
    let finished = folder.run_with_input("", "\u{feff}1 + 1\r\n");
    assert_eq!((finished.status, &*finished.stdout, &*finished.stderr), (0, "2\n", ""));
    assert!(!folder.path(".history").exists());
}

#[test]
fn a_reload_reads_the_file_again_and_loses_nothing_if_it_is_faulty() {
    let folder = Folder::new().with("m.sim", "let X = 1\n");
    let rewrite =
        |text: &str| format!("open 1 for output, name = \"m.sim\"\nwrite as \"{text}\", / using 1\nclose 1\n");
    let session = format!("X = X + 1\n{}:reload\nX\n{}:reload\nX\n", rewrite("let X = )"), rewrite("let X = 7"));
    let finished = folder.run_with_input("repl m.sim", &session);
    finished.expect(0, &["m.sim:1:9"]);
    assert_eq!(finished.stdout, "2\n7\n");
}

#[test]
fn a_script_runs_as_it_is_loaded_and_may_have_breakpoints_waiting() {
    let folder = Folder::new().with("m.sim", "let X = 1\nlet X = 2\n");
    assert_eq!(folder.run_with_input("", ":break m.sim:2\n:load m.sim\nX\n:continue\nX\n").stdout, "1\n2\n");
}

#[test]
fn pragmas_and_flags_work_as_under_run() {
    let model = "pragma random = \"modern\"\npragma event.set = \"splay\"\ndefine K = 1 as a constant\n\
        write K * random.f(1) as d(20,16), /\n";
    let folder = Folder::new().with("m.sim", model);
    let expected = folder.run("run m.sim --set K=3").stdout + "event-set splay, ranked-sets braided-avl\n";
    assert_eq!(folder.run_with_input("repl m.sim --set K=3", ":backend\n").stdout, expected);
    folder.run("repl m.sim --set Absent=3").expect(2, &["no such parameter"]);
    folder.run("repl absent.sim").expect(2, &["cannot read `absent.sim`"]);
}

#[test]
fn input_that_is_not_text_is_an_error() {
    Folder::new().run_with_input("", "1\n\0\0\0\n").expect(1, &["cannot read standard input"]);
}

#[track_caller]
fn piped(session: &str, output: &str, messages: &[&str]) {
    let finished = Folder::new().run_with_input("", session);
    finished.expect(0, messages);
    assert_eq!(finished.stdout, output, "{}", finished.stderr);
    assert_eq!(finished.stderr.is_empty(), messages.is_empty(), "{}", finished.stderr);
}

#[test]
fn piped_statements_may_come_before_their_routines() {
    let routines = "function Twice(N)\nreturn with 2 * N\nend\nroutine Show(N)\nwrite Twice(N) as i 2, /\nend\n";
    piped(&format!("call Show(5)\n7\n{routines}Twice(4)\n"), "10\n7\n8\n", &[]);
    piped(&format!("main\nread N\ncall Show(Twice(N))\nend\n{routines}3\n"), "12\n", &[]);
    piped(&format!("call Show(5)\n{routines}routine Show(N)\nend\ncall Show(6)\n1 / 0\n"), "10\n", &["<repl>:11:1"]);
    piped(&format!("call Show(5)\nroutine Bad\ncall Show\nend\n{routines}"), "10\n", &["<repl>:3:6"]);
    piped(&format!("call Show(5, 6)\n{routines}call Show(7)\n"), "14\n", &["takes 1 argument"]);
    piped(&format!("call Show(5)\n:events\n{routines}"), "nothing pending at time 0\n", &["no routine named"]);
    let event =
        "event notices include Tick\nschedule a Tick at 3\nstart simulation\nevent Tick\nwrite time.v as i 1, /\nend\n";
    piped(event, "3\n", &[]);
    piped(
        &event.replace("schedule a Tick at 3", "Gap = 1\nDue = 3\nschedule a Tick now").replace("time.v", "Due"),
        "3\n",
        &[],
    );
    piped(&format!("write Twice(4) as i 1, /\ndefine Twice as an integer function\n{routines}"), "8\n", &[]);
}

#[test]
fn main_needs_no_heading_and_start_simulation_starts_a_loaded_one() {
    piped("preamble\ndefine K as an integer variable\nend\nK = 3\nend\nK\n", "3\n", &[]);
    let folder = Folder::new().with("shop.sim", SHOP);
    assert_eq!(folder.run_with_input("repl shop.sim", "start simulation\n").stdout, folder.run("run shop.sim").stdout);
}

#[test]
fn a_routine_may_change_its_arguments_before_its_callers_do() {
    let old = "function F(X)\nreturn with X\nend\nfunction G\nreturn with 1 + F(2)\nend\nG\n";
    let new = "function F(X, Y)\nreturn with X * Y\nend\nF(2, 3)\nG\nfunction G\nreturn with F(4, 5)\nend\nG\n";
    let messages = ["warning: `F` takes 2 arguments", "error: `F` takes 2 arguments"];
    piped(&format!("{old}{new}"), "3\n6\n20\n", &messages);
    piped(&format!("define F as a real function given 1 argument\n{old}{new}"), "3\n6\n20\n", &messages);
    let yields = "routine R yielding A\nend\nroutine S\ncall R yielding B\nend\nroutine R\nend\ncall S\n";
    piped(yields, "", &["error: `R` yields 0 arguments"]);
}

#[test]
fn long_programs_may_be_piped_with_or_without_mistakes() {
    let steps = "add 1 to Total\n".repeat(60);
    let routines: String = (0..40).map(|at| format!("routine R{at}\nadd {at} to Total\nend\n")).collect();
    let start = "define Total as an integer variable\n";
    piped(&format!("{start}{routines}routine Long\n{steps}call R39\nend\ncall Long\nTotal\n"), "99\n", &[]);
    piped(&format!("{start}for K = 1 to 2 do\n{steps}loop\nTotal\n"), "120\n", &[]);
    piped(&format!("{start}routine Long\n{steps}Total = )\n{steps}end\nTotal\n"), "0\n", &["<repl>:63:9"]);
}
