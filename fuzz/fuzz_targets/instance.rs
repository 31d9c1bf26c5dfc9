//! Any bytes give an error or a valid instance, and that instance can be checked, written and read again.

#![no_main]

use sacre_formats::{read_bytes, write_xcsp3};
use sacre_model::{Instance, IntSet};

/// Beyond this, a run would measure the writer's patience and not the reader.
const MAX_SIZE: usize = 2000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(instance) = read_bytes("fuzz", bytes) else { return };
    assert_eq!(instance.validate(), Ok(()));
    let mut size = instance.domains.len();
    instance.constraints.iter().for_each(|constraint| constraint.visit_exprs(&mut |_| size += 1));
    if size > MAX_SIZE {
        return;
    }
    let mut text = Vec::new();
    write_xcsp3(&instance, &mut text).unwrap();
    let copy = read_bytes("copy", &text).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(&text)));
    if instance.symbols == copy.symbols {
        assert_eq!(verdicts(&instance), verdicts(&copy));
    }
});

/// Whether the least values are a solution, and whether the greatest are.
fn verdicts(instance: &Instance) -> [bool; 2] {
    [IntSet::min, IntSet::max]
        .map(|bound| instance.check(&instance.domains.iter().filter_map(bound).collect::<Vec<_>>()).is_ok())
}
