//! A model and its data give one result, however they were saved.

use crate::support::Folder;

const MODEL: &str = "\
define Größe as a real variable  '' café
define Name as a text variable
read Name, größe
print 1 line with Name, Größe - 1 thus
Résumé *** **.*
";
const DATA: &str = "Zoë\n 3.5\n";

type Save<'a> = &'a dyn Fn(&str) -> Vec<u8>;

#[test]
fn every_encoding_and_line_end_gives_the_same_output() {
    let utf_16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let ways: [Save; 9] = [
        &|text| text.into(),
        &|text| format!("\u{FEFF}{text}").into(),
        &|text| utf_16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        &|text| utf_16(text, u16::to_be_bytes),
        &|text| text.chars().map(|character| character as u8).collect(),
        &|text| (text.replace('\n', "\r\n") + "\x1A").into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| text.trim_end().into(),
        &|text| text.replace(' ', "\u{A0}").into(),
    ];
    for (index, save) in ways.iter().enumerate() {
        let finished = Folder::new().with("m.sim", save(MODEL)).with("data", save(DATA)).run("run m.sim --input data");
        assert_eq!((&*finished.stdout, &*finished.stderr), ("Résumé Zoë  2.5\n", ""), "way {index}");
    }
}

#[test]
fn an_accent_may_be_joined_to_its_letter_or_follow_it() {
    let model = "define Duré = 1 as a constant\ndefine zwölf to mean 12\nwrite DURE\u{301}, zwo\u{308}lf as 2 i 3, /";
    let finished = Folder::new().with("m.sim", model).run("run m.sim --set dure\u{301}=7");
    assert_eq!((&*finished.stdout, &*finished.stderr), ("  7 12\n", ""));
}
