//! Threads and shards give the same bytes.

use super::{SWEEP, bank, everything, files};

#[test]
fn results_are_the_same_for_any_jobs_and_backend() {
    let folder = bank();
    let alone = everything(&folder, &format!("{SWEEP} --jobs 1 --out one.part"));
    assert_eq!(alone, everything(&folder, &format!("{SWEEP} --jobs 9 --event-set binary-heap --out many.part")));
    assert_eq!(folder.read("one.part"), folder.read("many.part"));
    assert_ne!(alone[1], everything(&folder, &format!("{SWEEP} --seed 2"))[1]);
    assert_eq!(files(&folder), ["bank.sim", "many.part", "one.part"]);
}

#[test]
fn merged_shards_give_the_bytes_of_one_machine() {
    let folder = bank();
    let whole = everything(&folder, SWEEP);
    // Of 30 shards, two have nothing to do.
    for count in [1, 3, 30] {
        let shard = |index: u32| {
            folder.run(&format!("{SWEEP} --shard {index}/{count} --out {index}.part")).expect(0, &[]);
            format!("{index}.part")
        };
        let parts: Vec<String> = (1..=count).rev().map(shard).collect();
        assert_eq!(everything(&folder, &format!("merge {}", parts.join(" "))), whole);
    }
}

#[test]
fn a_precise_experiment_can_be_kept_as_a_part() {
    let folder = bank();
    let direct = everything(&folder, "experiment bank.sim --until 100 --precision 20% --out all.part");
    assert_eq!(everything(&folder, "merge all.part"), direct);
}

#[test]
fn merge_refuses_missing_repeated_and_mismatched_parts() {
    let folder = bank();
    for (name, flags) in [("a", "1/3"), ("b", "2/3"), ("c", "3/3"), ("seed", "3/3 --seed 2"), ("half", "2/2")] {
        folder.run(&format!("{SWEEP} --out {name} --shard {flags}")).expect(0, &[]);
    }
    folder.write("bank.sim", folder.read("bank.sim").replace("(1, 2)", "(2, 2)"));
    folder.run(&format!("{SWEEP} --out edited --shard 3/3")).expect(0, &[]);
    folder.write("cut", &folder.read("c")[..2000]);
    for (parts, cause) in [
        ("a c", "the part for shard 2/3 is missing"),
        ("b", "shards 1/3, 3/3 are missing"),
        ("a b c b", "shard 2/3 is repeated"),
        ("a b seed", "they differ in `--seed`"),
        ("a b edited", "they differ in the model"),
        ("a half", "they differ in the number of shards"),
        ("a b cut", "`cut`: it is incomplete"),
        ("a b bank.sim", "it is not a part file"),
    ] {
        folder.run(&format!("merge {parts} --csv runs.csv")).expect(1, &[cause]);
    }
    assert!(!folder.path("runs.csv").exists());
}

#[test]
fn a_finished_shard_is_not_run_again() {
    let (folder, shard) = (bank(), format!("{SWEEP} --shard 1/2 --out part --resume"));
    folder.run(&shard).expect(0, &["nothing to resume"]);
    assert_eq!(folder.run(&shard).stderr, "shard 1/2 has finished its 14 replications\n");
    folder.run(&format!("{shard} --seed 2")).expect(1, &["a change in `--seed`"]);
}
