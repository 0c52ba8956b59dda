use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{message, read, with_files};
use crate::runtime::io::{ExternalTime, Files, Input, Result};

#[test]
fn an_error_names_unit_line_column_and_field() {
    let result = read("1\n\n é\t2\u{A0}x3\n", |input| input.skip_fields(3).and_then(|()| input.read_integer()));
    assert_eq!(message(result), "unit 5 (standard input), line 3, column 6, field 3: `x3` is not an integer");
}

#[test]
fn a_loop_on_the_end_of_data_reads_each_record_once() {
    type Pass = fn(&mut Input<'_>) -> Result<i64>;
    let passes: [Pass; 4] = [
        |input| input.read_integer_columns(3, 0),
        |input| input.move_to(2).and_then(|()| input.read_integer_columns(2, 0)),
        |input| input.skip_records(1).and_then(|()| input.read_integer_columns(3, 0)),
        |input| input.read_integer_columns(3, 0).and_then(|value| input.skip_records(1).map(|()| value)),
    ];
    for pass in passes {
        let values = read("2\n 10\n 20\n\n \n", |input| {
            let mut values = vec![input.read_integer()?];
            while !input.is_ended()? {
                values.push(pass(input)?);
            }
            Ok(values)
        });
        assert_eq!(values, Ok(vec![2, 10, 20]));
    }
}

#[test]
fn blanks_in_a_number_are_zeros_except_at_the_end_of_the_line() {
    let values =
        read(
            "1 2 7 1.5E1   4  \n",
            |input| Ok([3, 3, 7, 5, 5].map(|width| input.read_real_columns(width, 0).unwrap())),
        );
    assert_eq!(values, Ok([102.0, 70.0, 15.0, 4.0, 0.0]));
}

#[test]
fn external_records_end_at_their_mark_whatever_the_routine_reads() {
    let data = "a 1.5* b 2 3 4 7*\nc 1/2/90 0 30 8 more\n words * d 5 *\ne 6.0 9 *\nf 7.0";
    let records = read(data, |input| {
        let mut records = Vec::new();
        while let Some(record) = input.next_external_record('*')? {
            match &*record.name {
                "b" => assert_eq!(input.read_integer()?, 7),
                "d" => assert_eq!(input.read_alpha()?, '*'),
                "e" => input.skip_records(1)?,
                _ => {}
            }
            records.push(record.time);
        }
        Ok(records)
    });
    let expected = [
        ExternalTime::Units(1.5),
        ExternalTime::Day { day: 2, hour: 3, minute: 4 },
        ExternalTime::Date { month: 1, day: 2, year: 90, hour: 0, minute: 30 },
        ExternalTime::Units(5.0),
        ExternalTime::Units(6.0),
        ExternalTime::Units(7.0),
    ];
    assert_eq!(records.unwrap(), expected);
    assert!(message(read("a 2 6 *", |input| input.next_external_record('*'))).ends_with("`*` is not a minute"));
}

#[test]
fn a_table_is_pairs_up_to_the_mark() {
    let table = |data| read(data, |input| input.read_table('*', true));
    assert_eq!(table("0.5 1\n.5 20* 9"), Ok(vec![(0.5, 1.0), (0.5, 20.0)]));
    assert!(message(table("3 0.5 *")).ends_with("`3` is not a probability from 0 to 1"));
    assert!(message(table("0.5 *")).ends_with("`*` is not the value of a pair"));
    assert!(message(table("1 2")).contains("the `*` that ends the table"));
}

fn perform(input: &mut Input<'_>, operation: u8, count: i64) -> Result<()> {
    match operation {
        0 => input.read_integer().map(drop),
        1 => input.read_real().map(|value| assert!(value.is_finite())),
        2 => input.read_text().map(|text| assert!(!text.contains(char::is_whitespace))),
        3 => input.read_alpha().map(drop),
        4 => input.read_integer_columns(count, count % 3).map(drop),
        5 => input.read_real_columns(count, count % 3).map(|value| assert!(value.is_finite())),
        6 => input.read_text_columns(count).map(drop),
        7 => input.read_alpha_columns(count).map(drop),
        8 => input.read_machine_columns(count, true).map(drop),
        9 => input.read_delimited().map(drop),
        10 => input.move_to(count),
        11 => input.skip_columns(count),
        12 => input.skip_records(count),
        13 => input.skip_fields(count),
        14 => input.count_repeat(count),
        15 => input.is_ended().map(drop),
        16 => input.field_mode().map(drop),
        17 => input.next_external_record('*').map(drop),
        18 => input.read_table('*', count > 3).map(drop),
        19 => input.read_binary_text().map(drop),
        20 => input.read_binary_real().map(|value| assert!(value.is_finite())),
        _ => {
            input.is_new_record();
            Ok(())
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn no_data_makes_the_reader_panic(
        data in prop_oneof![
            "[0-9 .*/eE+é\t\r\n\x1A-]{0,80}".prop_map(String::into_bytes),
            proptest::collection::vec(prop_oneof![0..5u8, 254..=255u8, any::<u8>()], 0..60),
        ],
        operations in proptest::collection::vec((0..22u8, prop_oneof![9 => -1..9i64, 1 => any::<i64>()]), 0..30),
    ) {
        with_files(Files::None, &data, |units| {
            for (operation, count) in operations {
                // A session goes on after an error, so the reader must too.
                perform(units.input().unwrap(), operation, count).ok();
            }
        });
    }
}
