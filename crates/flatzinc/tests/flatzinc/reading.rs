//! Both forms, sound and damaged.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use sacre_flatzinc::{Style, Translation, read_text};
use sacre_formats::ReadError;
use sacre_search::{Cutoffs, ValueChoice, VariableChoice};

const TEXT: &str = include_str!("../../../../fuzz/flatzinc/grid.fzn");
const JSON: &str = include_str!("../../../../fuzz/flatzinc/grid.fzn.json");

fn translated(text: &[u8]) -> Result<Translation, ReadError> {
    Translation::new(read_text("m", text)?, Style::Annotated)
}

#[test]
fn both_forms_give_the_same_instance() {
    let [text, json] = [TEXT, JSON].map(|text| translated(text.as_bytes()).unwrap());
    assert_eq!(
        (&text.instance.domains, &text.instance.constraints),
        (&json.instance.domains, &json.instance.constraints)
    );
    assert_eq!(text.script, json.script);
    let stage = &text.script.stages[0];
    assert_eq!((stage.variable_choice, stage.value_choice), (VariableChoice::FewestValues, ValueChoice::LowerHalf));
    let cutoffs = Cutoffs::Geometric { scale: 100, growth: 1.5 };
    assert_eq!((text.script.warm_start.len(), text.script.cutoffs), (1, Some(cutoffs)));
    let unknown = translated(TEXT.replace("restart_geometric", "restart_often").as_bytes()).unwrap();
    assert_eq!(unknown.model.ignored_annotations, ["restart_often"]);
    for translation in [text, json] {
        let lines = translation.model.solution_lines(&translation.solution(&[1, 3, 5]).unwrap());
        assert_eq!(lines, "small = true;\ngrid = array2d(0..1, 1..2, [1, 3, 5, 7]);\n");
    }
}

#[test]
fn early_compilers_declare_variables_by_the_array() {
    let text = "int: n = 0x10;\r\narray [1..2] of var 0..0o20: 'x s' :: output_array([1..2]);\r\
                constraint int_eq('x s'[2], n); solve satisfy;";
    let translation = translated(text.as_bytes()).unwrap();
    assert_eq!(
        translation.model.solution_lines(&translation.solution(&[3]).unwrap()),
        "'x s' = array1d(1..2, [3, 16]);\n"
    );
}

#[test]
fn each_fault_has_its_line_and_cause() {
    let deep = format!("solve :: {} satisfy;", "a(".repeat(1000));
    for (rest, message) in [
        ("", "the file ends without a solve item"),
        ("constraint int_le(x, y);", "`y` is not declared"),
        ("var bool: x;", "`x` is declared twice"),
        ("constraint int_le(x);", "`int_le`: it has too few arguments"),
        ("constraint int_le(x, x, x);", "`int_le`: it has too many arguments"),
        ("constraint bool_clause([x], []);", "`bool_clause`: argument 1 must be an array of Booleans"),
        ("constraint int_lin_le([1, 2], [x], 3);", "`int_lin_le`: the lengths of its arrays differ"),
        ("constraint int_le(x x);", "expected `,` or `)`, found `x`"),
        ("constraint sacre_regular([x], 1, 1..1, [2], 1, {1});", "`sacre_regular`: a state is out of range"),
        ("constraint gecode_circuit(1, [x]);", "unsupported: the constraint `gecode_circuit`; compile"),
        ("constraint fzn_nvalue_reif(x, [x], true);", "unsupported: the constraint `fzn_nvalue_reif`"),
        ("array [1..3] of int: a = [1, 2];", "`a` must be an array of length 3"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "the index sets of `output_array` do not fit"),
        ("array [1..99999999999] of var int: a;", "limit exceeded: the instance expands"),
        ("var 0.0..1.5e3: f;", "unsupported: the float variable `f`"),
        ("var set of 1..3: s;", "unsupported: the set variable `s`"),
        ("var 0..4294967296: wide; solve satisfy;", "unsupported: the values of `wide`, which exceed 32 signed bits"),
        ("var 0..1000000000000000000: y;", "limit exceeded: an integer has more than 18 digits"),
        ("var 0..1_000: y;", "`1_000` is no number"),
        ("solve satisfy; solve satisfy;", "expected the end of the file, found `solve`"),
        ("include \"globals.mzn\";", "expected a declaration, a constraint or a solve item of FlatZinc"),
        (&deep, "limit exceeded: brackets nest more than 100 deep"),
    ] {
        let error = translated(format!("% first\n\nvar 1..3: x; {rest}\n").as_bytes()).err().unwrap().to_string();
        assert!(error.starts_with(&format!("m:3: {message}")), "{rest}: {error}");
    }
}

#[test]
fn a_fault_in_json_has_the_line_of_its_item() {
    for (sound, damaged, message) in [
        ("\"int_le_reif\"", "\"int_leq\"", "m:15: unsupported: the constraint `int_leq`"),
        ("\"type\": \"bool\"", "\"type\": \"float\"", "m:6: unsupported: the float variable `small`"),
        ("\"domain\"", "\"range\"", "m:3: the variable `a` has the unknown key \"range\""),
        ("\"method\"", "\"goal\"", "m:19: the key \"method\" is missing"),
    ] {
        let error = translated(JSON.replacen(sound, damaged, 1).as_bytes()).err().unwrap().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_damaged_file_gives_an_error_or_a_valid_instance() {
    let mut rng = Pcg64Mcg::seed_from_u64(0);
    for round in 0..20_000 {
        let mut bytes = [TEXT, JSON][round % 2].as_bytes().to_vec();
        let [at, from] = [(); 2].map(|()| rng.random_range(0..bytes.len()));
        match round % 3 {
            0 => drop(bytes.remove(at)),
            1 => bytes[at] = bytes[from],
            _ => bytes.truncate(at),
        }
        match translated(&bytes) {
            Ok(translation) => assert_eq!(translation.instance.validate(), Ok(())),
            Err(error) => assert!(error.line.is_some(), "{error}"),
        }
    }
}
