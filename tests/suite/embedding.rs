//! The public Rust API.

use simscript::Compiler;

const SUMS: &str = "preamble
   define Scale = 1 as a constant
   define Value as a real variable
   tally Usual as the mean and Count as the number of Value
end
main
   until data is ended do  read Item  Value = Scale / Item  loop
   write Count, random.f(1) as i 2, d(9,6), /
end";

#[test]
fn a_model_reads_writes_and_leaves_statistics() {
    let model = Compiler::new().file("sums.sim", SUMS).set("scale", 9).set("Scale", 12).compile().unwrap();
    let mut output = Vec::new();
    let results = model.run().input(&b"2 4"[..]).output(&mut output).finish().unwrap();
    assert_eq!(results.statistics().collect::<Vec<_>>(), [("Usual", 4.5), ("Count", 2.0)]);
    assert_eq!(output, b" 2 0.924530\n");
    assert_eq!(model.run().finish().unwrap().statistic("usual"), None);
}

#[test]
fn threads_share_a_model() {
    let model = Compiler::new().file("sums.sim", SUMS).compile().unwrap();
    let output = |replication| {
        let mut output = Vec::new();
        model.run().seed(5).replication(replication).output(&mut output).finish().unwrap();
        output
    };
    let in_threads =
        std::thread::scope(|scope| [1, 2].map(|k| scope.spawn(move || output(k))).map(|run| run.join().unwrap()));
    assert_eq!(in_threads, [output(1), output(2)]);
    assert_ne!(in_threads[0], in_threads[1]);
}

#[test]
fn errors_name_their_place() {
    let rejected = Compiler::new().file("bad.sim", "let X = 1\ncall Nowhere").compile().unwrap_err();
    assert_eq!(rejected.diagnostics()[0].place().map(|place| (place.file, place.line)), Some(("bad.sim", 2)));
    assert!(
        Compiler::new().file("sums.sim", SUMS).set("Scael", 2).compile().unwrap_err().to_string().contains("`Scale`")
    );

    let model = Compiler::new().file("sums.sim", SUMS).compile().unwrap();
    let error = model.run().input(&b"0"[..]).finish().unwrap_err();
    assert_eq!((error.message(), error.place().unwrap().line), ("division by zero", 7));
    assert!(model.run().until(f64::NAN).finish().is_err());
}

#[test]
fn files_are_out_of_reach_unless_allowed() {
    let model =
        Compiler::new().file("peek.sim", "open 1 for input, name = \"Cargo.toml\"  use 1 for input").compile().unwrap();
    assert!(model.run().finish().is_err());
    assert!(model.run().allow_files().finish().is_ok());
}
