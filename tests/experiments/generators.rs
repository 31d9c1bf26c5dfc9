use serde_json::Value;

use crate::desk::Desk;

#[test]
fn the_academic_instances_have_the_closures_and_checks_of_the_paper() {
    let desk = Desk::with(&[]);
    for (family, published) in [
        ("golomb 34 8", [1232, 351, 6335]),
        ("queen-attacking 5", [631, 9, 622]),
        ("queen-attacking 6", [1302, 48, 2523]),
        ("chessboard 20 2", [800, 0, 800]),
    ] {
        desk.sacre(&format!("generate {family} --output a.xml")).expect(0, "");
        let closure: Value = serde_json::from_str(&desk.sacre("sac a.xml --algorithm sac1 --json").stdout).unwrap();
        assert_eq!(["values", "removed", "singleton_checks"].map(|key| closure[key].as_u64().unwrap()), published);
    }
}

#[test]
fn the_models_have_the_known_numbers_of_solutions() {
    let desk = Desk::with(&[]);
    // Two optimal rulers and their mirror images; all 16 colourings but the two plain ones.
    for (family, count) in [("golomb 11 5", 4), ("golomb 10 5", 0), ("chessboard 2 2", 14)] {
        desk.write("a.xml", &desk.sacre(&format!("generate {family}")).stdout);
        assert!(desk.sacre("a.xml --count").stdout.contains(&format!("d FOUND SOLUTIONS {count}\n")), "{family}");
    }
}

#[test]
fn the_seed_decides_a_random_network() {
    let desk = Desk::with(&[]);
    let [one, again, other] =
        [1, 1, 2].map(|seed| desk.sacre(&format!("generate random 9 4 12 30 --seed {seed}")).stdout);

    assert_eq!(one.matches("<extension>").count(), 12);
    assert_eq!(one, again);
    assert_ne!(one, other);
}

#[test]
fn impossible_or_huge_instances_are_refused() {
    let desk = Desk::with(&[]);
    for (family, message) in [
        ("random 4 3 7 50", "at most 6 constraints"),
        ("random 4 3 2 101", "percentage"),
        ("random 4 3 2 NaN", "percentage"),
        ("random 4 0 2 50", "number of values"),
        ("random 4 2000000000 6 50", "tuples; the limit is"),
        ("golomb 10 1", "at least 2"),
        ("golomb 10 4294967295", "the limit is"),
        ("chessboard 4294967295 2", "the limit is"),
        ("queen-attacking 4294967295", "the limit is"),
    ] {
        desk.sacre(&format!("generate {family}")).expect(2, message);
    }
    desk.sacre("generate golomb 6 4 --output missing/a.xml").expect(1, "cannot write missing/a.xml");
}
