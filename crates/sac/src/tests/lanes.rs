//! The lane kernel agrees with the ordinary propagators, on every instruction set that this processor has.

use sacre_propagation::bits;

use super::networks::{Kind, draw};
use crate::Budget;
use crate::lanes::{Batch, Instructions, LANES, Plan, Scratch};
use crate::prober::Prober;
use crate::queue::Candidate;

#[test]
fn a_lane_dies_exactly_when_its_singleton_check_fails() {
    for instructions in Instructions::available() {
        let mut outcomes = [0; 2];
        for (kind, seed) in
            [Kind::Binary, Kind::Wide].into_iter().flat_map(|kind| (0..20).map(move |seed| (kind, seed)))
        {
            let (mut network, vars) = draw(kind, seed);
            if network.propagate().is_err() {
                continue;
            }
            let (plan, domains) = (Plan::new(&network), network.domains());
            assert!(plan.is_whole);
            let values = |&var| bits::ones(domains.words(var)).map(move |index| Candidate::new(var, index));
            let tests: Vec<_> = vars.iter().flat_map(values).take(LANES).collect();
            let mut scratch = Scratch::new(&plan, instructions);
            let mut batch = Batch::new(&tests, &plan, domains, &mut scratch);
            batch.propagate(&plan, &mut scratch, &mut Prober::new(&mut network, &vars, Budget::Full, &mut ())).unwrap();
            for (lane, test) in tests.iter().enumerate() {
                let holds = network.decide(test.atom(network.domains())).is_ok();
                network.backtrack_to(0);
                assert_eq!(batch.is_alive(lane), holds, "{instructions:?} {kind:?} {seed} {test:?}");
                outcomes[usize::from(holds)] += 1;
            }
        }
        assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
    }
}
