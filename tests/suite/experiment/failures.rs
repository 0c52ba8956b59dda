//! Replications that fail or warn, and commands that are refused.

use super::{SWEEP, bank, files, json, model};

#[test]
fn a_failure_is_reported_once_and_the_other_replications_are_kept() {
    let folder = model("define Die, Y as integer variables", "let Die = randi.f(0, 2, 1)\nlet Y = 6 / Die");
    let finished =
        folder.run("experiment model.sim --replications 30 --response Die --csv runs.csv --json summary.json");
    finished.expect(1, &["model.sim:6:", "replications failed"]);
    assert_eq!(finished.stderr.matches("at simulated time").count(), 1);
    let replays: Vec<&str> = finished.stderr.lines().filter_map(|line| line.strip_prefix("  simscript ")).collect();
    assert!(replays.len() > 1);
    assert_eq!(folder.read("runs.csv").lines().count() - 1 + replays.len(), 30);
    for replay in replays {
        folder.run(replay).expect(1, &["model.sim:6:"]);
        assert!(folder.read("summary.json").contains(replay));
    }
    assert_eq!(files(&folder), ["model.sim", "runs.csv", "summary.json"]);
}

#[cfg(unix)]
#[test]
fn a_shell_hands_the_replay_command_its_words_unchanged() {
    const AWKWARD: &str = "it's $(a) `b` *; c\\";
    let folder = model(
        "define Name as a text variable\ndefine N as an integer variable",
        "read N\nwrite Name, parm.v(1), N as t *, /, t *, /, i 1, /\ncall exit.r(3)",
    );
    folder.write("-my model.sim", folder.read("model.sim"));
    folder.write("-in $x", "7");
    let mut command =
        folder.command("experiment './-my model.sim' '--input=-in $x' --replications 1 --warmup 1 --until 2");
    let stderr = command.args(["--set", &format!("Name={AWKWARD}"), "--", AWKWARD]).output().unwrap().stderr;
    let stderr = String::from_utf8(stderr).unwrap();
    assert!(
        stderr.contains("the model ended with the status 3") && stderr.contains(" --warmup 1 --until 2 "),
        "{stderr}"
    );
    let replay = stderr.lines().last().unwrap().replacen("simscript", "\"$0\"", 1);
    let mut shell = std::process::Command::new("sh");
    let replayed = shell.args(["-c", &replay, env!("CARGO_BIN_EXE_simscript")]).current_dir(folder.path("")).output();
    assert_eq!(String::from_utf8(replayed.unwrap().stdout).unwrap(), format!("{AWKWARD}\n{AWKWARD}\n7\n"));
}

#[test]
fn stop_ends_a_replication_well() {
    let folder = model("define Y as a real variable", "let Y = 1\nstop\nlet Y = 2");
    assert_eq!(json(&folder, "experiment model.sim --response Y")["scenarios"][0]["responses"][0]["mean"], 1.0);
}

#[test]
fn a_warning_is_shown_once() {
    let folder = model("define Y as a real variable", "let Y = 1");
    let finished = folder.run("experiment model.sim --response Y --warmup 5");
    finished.expect(0, &["(in 10 of 10 replications, first in replication 1)"]);
    assert_eq!(finished.stderr.matches("before the warm-up time").count(), 1);
}

#[test]
fn a_global_that_the_model_overwrites_is_an_error_and_leaves_old_results_alone() {
    let folder = model("define Y as a real variable", "let Y = 1").with("runs.csv", "old");
    folder
        .run("experiment model.sim --set Y=2,3 --csv runs.csv")
        .expect(1, &["overwrites `Y`", "no replication succeeded"]);
    assert_eq!(folder.read("runs.csv"), "old");
}

#[test]
fn wrong_commands_are_refused_before_anything_runs() {
    let folder = bank().with("plans.csv", "Gap\n1\nsoon\n").with("good.csv", "Gap\n1\n");
    for (flags, cause) in [
        ("--set Telers=2,3", "did you mean `Tellers`?"),
        ("--set Gap=1,2,x", "`Gap` must be set to a number"),
        ("--set Gap=1 --set gap=2", "more than once"),
        ("--set Gap=1..1000 --set Tellers=1..1000", "the limit is 100000"),
        ("--set Gap=1,2 --replications 18446744073709551615", "limit of 10000000 replications"),
        ("--replications 0", "--replications"),
        ("--response Servd", "did you mean `Served`?"),
        ("--response Branch", "`Branch` is not a number"),
        ("--response 'Served +'", "--response:1:"),
        ("--precision 0.01", "write a percentage"),
        ("--precision 1% --shard 1/2 --out part", "`--precision` cannot be used with `--shard`"),
        ("--precision 1% --slurm 2", "`--precision` cannot be used with `--shard` or `--slurm`"),
        ("--precision 1% --max-replications 5", "below the 10"),
        ("--shard 0/2 --out part", "I from 1 to N"),
        ("--shard 1/2", "needs `--out PART`"),
        ("--shard 1/2 --out part --csv runs.csv", "to `simscript merge`"),
        ("--warmup 9 --until 9", "leaves no time"),
        ("--scenarios plans.csv", "plans.csv:3: `Gap` needs a plain number"),
        ("--scenarios good.csv --csv ./good.csv", "this command reads it"),
        ("--csv same --json same", "named for two results"),
        ("--csv missing/runs.csv", "its folder does not exist"),
        ("--input missing.txt", "cannot read `missing.txt`"),
    ] {
        // The model would never end.
        folder.run(&format!("experiment bank.sim {flags}")).expect(2, &[cause]);
    }
    assert_eq!(files(&folder), ["bank.sim", "good.csv", "plans.csv"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_costs_no_replication() {
    let folder = bank();
    folder.run(&format!("{SWEEP} --csv /dev/full")).expect(1, &["cannot write `/dev/full`", "keeps 28 finished"]);
    folder.run(&format!("{SWEEP} --csv runs.csv --resume")).expect(0, &["Resuming after 28"]);
    assert_eq!(files(&folder), ["bank.sim", "runs.csv"]);
}
