//! The library's waiting lines: against their first form, in every state, under random use, and as the tools show them.

mod oracle;
mod states;

use crate::support::Folder;

/// The model stops with an error if the books do not balance, or if anyone waits for what it could have.
#[test]
fn teams_and_choosy_getters_keep_their_invariants_under_random_interference() {
    let folder = Folder::new().with("model.sim", include_str!("waiting/invariants.sim"));
    for seed in 1..=6 {
        let finished = folder.run(&format!("run model.sim --seed {seed} --set Passing={}", seed % 2));
        finished.expect(0, &["every kind of thing happened", "nothing is left"]);
        assert_eq!(finished.stderr, "");
    }
}

/// A session keeps every statistic through the library's own statements, and a run does so directly.
#[test]
fn a_session_and_a_trace_change_no_result() {
    let folder = Folder::new().with("model.sim", include_str!("waiting/invariants.sim"));
    let flags = "model.sim --seed 7 --set Steps=400";
    let plain = folder.run(&format!("run {flags}"));
    plain.expect(0, &["nothing is left"]);
    assert_eq!(folder.run_with_input(&format!("repl {flags}"), "start simulation\n").stdout, plain.stdout);
    assert_eq!(folder.run(&format!("run {flags} --trace-file trace.jsonl --event-set calendar")).stdout, plain.stdout);
    let trace = folder.read("trace.jsonl");
    for kind in ["request", "release", "timeout", "displace", "handover", "put", "get", "await", "notify"] {
        assert!(trace.contains(&format!("\"kind\":\"{kind}\"")), "no {kind} is traced");
    }
    assert!(!trace.contains("stdlib") && !trace.contains("Deadline"));
}

/// A trace turns the shortcuts off. With random times, a sum's last digits show at which instants it was added to.
#[test]
fn the_shortcuts_of_a_store_keep_its_statistics_to_the_last_digit() {
    let model = "preamble importing the Store subsystem   processes include Maker and Taker
           define Room = 0 as a constant   define Bin as a Store reference variable   end
         main  create Bin  Capacity(Bin) = Room
           for Pair = 1 to 2 do  activate a Maker now  activate a Taker now  loop   start simulation
           write Mean.Items(Bin), Max.Items(Bin) as 2 e(26,17), /   call Show(Putters(Bin))   call Show(Getters(Bin))
         end
         routine Show(Line)  define Line as a Waiting.Line reference variable
           write Grants(Line), Mean.Queue(Line), Max.Queue(Line), Mean.Wait(Line), Max.Wait(Line) as i 5, 4 e(26,17), /
         end
         process Maker  for Count = 1 to 1000 do  wait exponential.f(1, 1) units  call Put(Bin) given Bin  loop  end
         process Taker  define Item as a pointer variable
           for Count = 1 to 1000 do  call Get(Bin) yielding Item  wait exponential.f(1, 2) units  loop
         end";
    let folder = Folder::new().with("model.sim", model);
    for room in [0, 1, 3] {
        let [plain, traced] = ["", "--trace-file trace.jsonl"]
            .map(|trace| folder.run(&format!("run model.sim --set Room={room} {trace}")));
        plain.expect(0, &["\n 2000 "]);
        assert_eq!(plain.stdout, traced.stdout, "room for {room}");
    }
}

/// A run makes one node of a call and its wait, and finds the object in a way that depends on how it is written.
#[test]
fn a_call_reaches_its_object_and_yields_to_its_target_however_they_are_written() {
    let objects =
        ["Bin", "Own", "Bins(2)", "Bins(At)", "Bins(At + 0)", "Bins(Next - 1)", "Bins(2 * At - 2)", "Supply(User)"];
    let targets = ["Mine", "Shared", "Loads(At)", "Load(User)"];
    for class in ["Store", "Rack"] {
        let calls = objects.iter().flat_map(|object| targets.map(|target| (object, target)));
        // The first item is there at once. The second is waited for, and the third comes too late.
        let calls = calls.map(|(object, target)| {
            format!(
                "call Put({object}) given User   call Get({object}) yielding {target}   call Note({target}, User)
                 schedule a Delivery in 1 unit   call Get({object}) yielding {target}   call Note({target}, Bin)
                 call Get.Within({object}) given 1 yielding {target}   call Note({target}, 0)\n"
            )
        });
        let model = format!(
            "preamble importing the Store subsystem   normally mode is pointer
               begin class Rack  every Rack is a Store  end
               processes every User has a Supply and a Load   event notices include Delivery
               define Bin, Supply as {class} reference variables   define Bins as a 1-dimensional {class} reference array
               define Shared as a variable   define Loads as a 1-dimensional array   define Right as an integer variable
             end
             main  create Bin  reserve Bins, Loads as 3  Bins(2) = Bin  activate a User now  start simulation  end
             event Delivery  call Put(Bin) given Bin  end
             routine Note(Got, Due)  if Got = Due  add 1 to Right  always  end
             process User
               define At, Next as integer variables   define Own as a {class} reference variable
               At = 2   Next = 3   Own = Bin   Supply(User) = Bin
               {}
               write Right, time.v, Grants(Getters(Bin)), Timeouts(Getters(Bin)) as 4 i 3, /
             end",
            calls.collect::<String>()
        );
        let finished = Folder::new().with("model.sim", model).run("run model.sim");
        assert_eq!((&*finished.stdout, &*finished.stderr), (" 96 64 64 32\n", ""), "{class}");
    }
}

/// A name that is new to the library, in each role that an older model may have given it.
#[test]
fn a_models_own_names_win() {
    let roles = [
        ("", "NAME = 7  write NAME as i 1, /", ""),
        ("", "for Round = 1 to 2 do  if Round = 2  write NAME as i 1, /  always  NAME = 7  loop", ""),
        ("", "reserve NAME(*) as 2  NAME(2) = 7  write NAME(2) as i 1, /", ""),
        ("define NAME as an integer variable", "call Seven(W)  write NAME as i 1, /", "NAME = 7"),
        ("", "call Seven(W)", "NAME = 7  write NAME as i 1, /"),
        ("define NAME as a routine given a pointer argument", "call NAME(W)", "end routine NAME(X) write 7 as i 1, /"),
        (
            "define NAME as an integer function given a pointer argument",
            "write NAME(W) as i 1, /",
            "end function NAME(X) return with 7",
        ),
        (
            "temporary entities every NAME has a Score",
            "create a NAME  Score = 7  write Score as i 1, /  destroy NAME",
            "",
        ),
        ("temporary entities every Part has a Score", "create a Part called NAME  destroy NAME  write 7 as i 1, /", ""),
        ("begin class Ward every Ward has a NAME end", "NAME(W) = 7  write NAME(W) as i 1, /", ""),
        (
            "begin class Other every Other has a NAME end  begin class Ward every Ward is an Other end",
            "NAME(W) = 7  write NAME(W) as i 1, /",
            "",
        ),
    ];
    for name in
        ["Team", "Include", "Overtaking", "Hand.Over", "Acquire.All", "Get.Several", "Await.End", "Signal.Group"]
    {
        for (declarations, statements, method) in roles {
            let model = format!(
                "preamble importing the Resource, Store and Signal subsystems
                   begin class Ward  every Ward is a Resource and has a Seven method  end
                   {declarations}
                 end
                 main  define W as a Ward reference variable  create W  {statements}  end
                 method Ward'Seven  {method}  end"
            );
            let finished = Folder::new().with("model.sim", model.replace("NAME", name)).run("run model.sim");
            assert_eq!((&*finished.stdout, &*finished.stderr), ("7\n", ""), "{name} in: {statements}");
        }
    }
}

#[test]
fn a_wrong_call_is_an_error_at_that_call() {
    let cases = [
        ("create Crew  call Acquire.All(Crew) given 0", "has no members"),
        ("call Include(Crew) given 0, 1", "cannot include 0"),
        ("call Include(Crew) given Lathe, 0", "must be 1 or more, but is 0"),
        ("destroy Lathe  call Acquire.Any(Crew) given 0 yielding Got", "member 1 of this `Team` has been destroyed"),
        ("call Release(Crew)", "holds none of its members"),
        ("call Work.With(Crew) given 1", "holds none of its members"),
        ("call Acquire.All.Within(Crew) given 0, -1 yielding Got", "a time limit cannot be negative"),
        ("call Set.Priority(Lathe) given User, 1", "neither waits for `Lathe` nor holds"),
        ("call Set.Priority(Lathe) given Lathe, 1", "not an event or a process"),
        ("call Hand.Over(Lathe) given User", "the caller holds none"),
        ("call Acquire(Lathe)  call Hand.Over(Lathe) given 0", "cannot hand units to 0"),
        ("call Get.Matching(Bin) given 0, 0 yielding Got", "the test of the items is 0"),
        ("call Put(Bin) given Lathe  call Get.Matching(Bin) given 'Unary', 0 yielding Got", "takes 1 argument"),
        ("call Get.Several(Bin) given Items(*)", "has no elements"),
        ("define Line as a pointer variable  Line = Getters(Bin)  destroy Line", "a part of its `Store`"),
        ("call Await.End(User)", "its own end"),
        ("create Signal.Group  call Await.Any(Signal.Group) yielding Got", "has no members"),
        ("Lathe = 0  call Acquire(Lathe)", "cannot reach `Acquire` of 0"),
        ("destroy Bin  call Get(Bin) yielding Got", "cannot reach `Get` of"),
        (
            "define At as an integer variable  reserve Bins as 1  call Put(Bins(At - 1)) given Bin",
            "subscript -1 is outside",
        ),
    ];
    for (statements, message) in cases {
        let model = format!(
            "preamble importing the Resource, Store and Signal subsystems   processes include User
               define Lathe as a Resource reference variable   define Crew as a Team reference variable
               define Bin as a Store reference variable   define Items as a 1-dimensional pointer array
               define Unary as an integer function given a pointer argument   define Bins as a 1-dimensional Store reference array   end
             process User {statements} end
             function Unary(Item) return with 1 end
             main create Lathe  create Bin  create Crew  call Include(Crew) given Lathe, 1
               activate a User now   start simulation end"
        );
        let folder = Folder::new().with("model.sim", model);
        let finished = folder.run("run model.sim");
        finished.expect(1, &[message, "─ model.sim:5:"]);
        assert!(!finished.stderr.contains("stdlib"), "{}", finished.stderr);
        // A session calls the methods that a run puts in place.
        let session = folder.run_with_input("repl model.sim", "start simulation\n").stderr;
        assert!(session.contains(&finished.stderr), "{session}\nlacks:\n{}", finished.stderr);
    }
}
