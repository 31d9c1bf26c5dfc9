//! Any text is rejected or is a true solution, in either dialect.

#![no_main]

use std::sync::LazyLock;

use sacre_formats::{check_solution, read_bytes, read_solution};
use sacre_model::Instance;

static INSTANCES: LazyLock<[Instance; 4]> = LazyLock::new(|| {
    [
        include_str!("../../tests/forms/array-holes.xml"),
        include_str!("../../tests/forms/objective-sum-coefficients.xml"),
        include_str!("../../tests/forms/var-symbolic.xml"),
        include_str!("../../tests/forms/xcsp2-relations.xml"),
    ]
    .map(|text| read_bytes("form", text.as_bytes()).unwrap())
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    for instance in INSTANCES.iter().filter(|instance| check_solution(instance, &text).is_ok()) {
        assert_eq!(instance.check(&read_solution(instance, &text).unwrap()), Ok(()));
    }
});
