//! The library's commonest methods must keep the shape of which one node is made. Otherwise only their speed would tell.

use super::compile;

#[test]
fn a_call_and_its_wait_are_one_node() {
    // With a time limit, the object and the limit are checked in two nodes before that one.
    let calls = [
        ("Acquire(Lathe)", 1),
        ("Acquire.Units(Lathe) given 2, 1.5", 1),
        ("Acquire.Within(Lathe) given 2, 1.5, Limit yielding Done", 3),
        ("Release(Lathe)", 1),
        ("Put(Bins(At + 1)) given Item", 1),
        ("Put.Within(Bins(At)) given Item, Limit yielding Done", 3),
        ("Get(Bins(At)) yielding Item", 1),
        ("Get.Within(Bins(At)) given Limit yielding Item", 3),
        ("Put(Vat) given 1.5", 1),
        ("Get(Vat) given 1.5", 1),
    ];
    for (call, nodes) in calls {
        let model = compile(&format!(
            "preamble importing the Resource, Store and Tank subsystems   processes include User
               define Lathe as a Resource reference variable   define Vat as a Tank reference variable
               define Bins as a 1-dimensional Store reference array
               define Try as a routine given 2 integer arguments, a pointer argument and a double argument
             end
             main  create Lathe  create Vat  create Bins(1)  activate a User now  end
             process User  call Try given 0, 0, 0, 0  end
             routine Try given At, Done, Item and Limit  call {call}  end"
        ));
        let body = model.code.bodies.iter().find(|body| body.title.contains("`Try`")).unwrap();
        assert_eq!(body.block.steps(), nodes, "{call}");
    }
}
