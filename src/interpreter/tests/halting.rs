//! Halts in the middle of expressions, loops and deep calls.

use super::{check, check_error};

/// `Slow(n)` prints n, waits n units, adds 1 to `Count`, and is n. Without the `Ticker` nothing would come before the end
/// of a wait, and the process would not halt at all.
fn in_process(statements: &str) -> String {
    format!(
        "preamble
            normally mode is integer
            processes include Actor and Ticker
            define Slow, Depth as integer functions
            define Count as a variable
            define Row as a 1-dimensional array
         end
         main  reserve Row as 5  activate an Actor now  activate a Ticker now  start simulation end
         process Ticker  for Tick = 1 to 400, wait 0.5 units  end
         function Slow(N)  write N as i 2  wait N units  add 1 to Count  return with N end
         function Depth(N)
            if N = 0  return with Slow(1)  always
            return with 1 + Depth(N - 1) '' here
         end
         routine Split given N yielding Half and Rest  Half = div.f(N, 2)  wait 1 unit  Rest = N - Half end
         process Actor
            define Action as an integer subprogram variable
            {statements}
            write time.v as \" at\", i 3, /
         end"
    )
}

#[test]
fn operands_keep_their_order_across_a_halt() {
    check(&in_process("X = Count + 10 * Slow(2) + Count + 100 * Slow(1) + Count  write X as i 4"), "2 1 123 at 3");
    check(&in_process("Row(Slow(2)) = Count + Slow(3)  write Row(2) as i 2"), "3 2 3 at 5");
    check(&in_process("X = Slow(Slow(1) + Slow(2))"), "1 2 3 at 6");
}

#[test]
fn a_block_goes_on_from_any_of_many_halts() {
    let steps: String = (1..=40)
        .map(|step| format!("wait 1 unit  add {step} to X  if X > 0  wait 1 unit  add 1 to Y  always\n"))
        .collect();
    check(&in_process(&format!("for K = 1 to 2 do  {steps}  loop  write X, Y as 2 i 5")), "1640 80 at160");
}

#[test]
fn add_reads_its_target_after_the_halt() {
    check(&in_process("add Slow(2) to Count  write Count as i 2"), "2 3 at 2");
}

#[test]
fn conditions_stop_early_across_a_halt() {
    check(
        &in_process("if Slow(1) = 2 and Slow(2) = 2 or Slow(3) = 3 or Slow(4) = 4  write as \" yes\" always"),
        "1 3 yes at 4",
    );
    check(&in_process("if 0 < Slow(1) < Slow(2) < 2 < Slow(3)  write as \" yes\" always"), "1 2 at 3");
}

#[test]
fn a_loop_may_halt_in_its_test_its_step_and_its_body() {
    check(
        &in_process("for K = 1 to Slow(3) by Slow(2) do  X = Slow(1)  cycle  X = Slow(9) loop"),
        "3 1 2 3 1 2 3 at 15",
    );
    check(&in_process("while Slow(1) = 1 do  if Count = 3  leave  always loop"), "1 1 1 at 3");
}

#[test]
fn a_jump_may_enter_a_loop_that_halts() {
    check(&in_process("K = 2  go to Inside  for K = 1 to 3 do  X = Slow(9) 'Inside' X = Slow(K) loop"), "2 9 3 at 14");
}

#[test]
fn yielded_values_and_indirect_calls_survive_a_halt() {
    check(&in_process("call Split given 7 yielding Row(1) and X  write Row(1), X as 2 i 2"), "3 4 at 1");
    check(&in_process("Action = 'Slow'  X = 1 + $Action(1.6)  write X as i 2"), "2 3 at 2");
}

#[test]
fn a_process_may_halt_deep_in_calls() {
    check(&in_process("X = Depth(150000)  write X as i 7"), "1 150001 at 1");
}

#[test]
fn runaway_recursion_is_an_error_at_the_call() {
    check_error(&in_process("X = Depth(-1)"), "too many calls in progress");
}
