//! The modern generator's pinned numbers, its independent streams and its positions.

use std::collections::HashSet;

use super::*;

fn modern(seed: u64, replication: u64) -> Run {
    Run::of(Streams::new(Generator::Modern, seed, replication))
}

/// These numbers are promised to users. If an upgrade of a dependency changes them, the upgrade must give way.
#[test]
fn a_seed_gives_the_pinned_numbers() {
    // The first sample and the sum of a thousand, which reaches the samplers' rarer branches too.
    let pinned: [(Distribution, &[f64], [f64; 2]); 16] = [
        (Random, &[], [0.916707242, 508.194215048]),
        (Uniform, &[2.0, 8.0], [7.500243453, 5049.165290288]),
        (Randi, &[1.0, 6.0], [6.0, 3541.0]),
        (Exponential, &[5.0], [0.434835569, 4718.029368673]),
        (Normal, &[10.0, 1.0], [10.633789552, 10023.822520924]),
        (LogNormal, &[10.0, 2.0], [11.117181716, 10040.198033603]),
        (Erlang, &[6.0, 3.0], [7.682622414, 6139.771350706]),
        (Gamma, &[6.0, 2.5], [7.775716454, 6154.768164298]),
        (Gamma, &[6.0, 0.5], [13.916419095, 6044.319921989]),
        (Beta, &[1.5, 2.5], [0.324666221, 376.654819236]),
        (Weibull, &[2.0, 3.0], [0.884705614, 2601.226776122]),
        (Poisson, &[3.0], [5.0, 3067.0]),
        (Poisson, &[50.0], [54.0, 50051.0]),
        (Binomial, &[10.0, 0.3], [5.0, 3042.0]),
        (Binomial, &[500.0, 0.7], [372.0, 349662.0]),
        (Triangular, &[1.0, 2.0, 5.0], [4.000243483, 2684.035914749]),
    ];
    for (distribution, parameters, due) in pinned {
        let samples = modern(1, 1).samples(distribution, parameters, 1, 1000);
        assert_close(&[samples[0], samples.iter().sum()], &due, 1e-8);
    }
    assert_eq!(modern(42, 7).units(1_000_000, 1), [0.7694161581298217]);
    let mut run = modern(1, 1);
    run.seeds[0] = 12345;
    assert_eq!((run.units(1, 1)[0], run.seeds[0]), (0.266016238769624, 4762715869527528));
}

#[test]
fn seeds_replications_and_streams_share_no_number() {
    let mut seen = HashSet::new();
    for (seed, replication) in [(1, 1), (1, 2), (2, 1), (2, 2), (0, u64::MAX)] {
        for stream in [1, 2, 11, 1024, 1025, i64::MAX, i64::MIN] {
            assert!(modern(seed, replication).units(stream, 200).iter().all(|unit| seen.insert(unit.to_bits())));
        }
    }
}

#[test]
fn neighbouring_streams_are_uncorrelated() {
    const COUNT: usize = 40_000;
    let first = modern(1, 1).units(1, COUNT);
    for other in [modern(1, 1).units(2, COUNT), modern(1, 2).units(1, COUNT), modern(2, 1).units(1, COUNT)] {
        let products: f64 = std::iter::zip(&first, other).map(|(u, v)| (u - 0.5) * (v - 0.5)).sum();
        assert!((12.0 * products / (COUNT as f64).sqrt()).abs() < 4.0);
    }
}

#[test]
fn fixed_seeds_share_no_number_with_their_neighbours_or_across_replications() {
    let mut seen = HashSet::new();
    for replication in [1, 2] {
        let mut run = modern(1, replication);
        for seed in -5..50_i64 {
            run.seeds[0] = seed as u64;
            assert!(run.units(1, 200).iter().all(|unit| seen.insert(unit.to_bits())));
        }
    }
}

#[test]
fn a_stream_does_not_depend_on_the_others_or_on_the_size_of_the_array() {
    for stream in [11, 3000] {
        let mut run = modern(1, 1);
        let mut drawn = run.units(stream, 5);
        run.units(stream + 1, 9);
        run.seeds.extend((11..=stream).map(|stream| run.streams.position(stream)));
        drawn.extend(run.units(stream, 5));
        run.seeds.clear();
        drawn.extend(run.units(stream, 5));
        assert_eq!(drawn, modern(1, 1).units(stream, 15));
    }
}

#[test]
fn a_closed_inverse_takes_one_draw() {
    let mut counted = modern(1, 1);
    counted.units(1, 100);
    for (distribution, parameters) in CALLS {
        if matches!(distribution, Random | Uniform | Randi | Exponential | Weibull | Triangular) {
            let mut run = modern(1, 1);
            run.samples(distribution, parameters, 1, 100);
            assert_eq!(run.seeds, counted.seeds, "{distribution:?}");
        }
    }
    assert_eq!(modern(1, 1).samples(Erlang, &[5.0, 1.0], 1, 9), modern(1, 1).samples(Exponential, &[5.0], 1, 9));
}

#[test]
fn a_negative_stream_mirrors_the_normal_deviate() {
    let side = |stream| modern(1, 1).samples(Normal, &[0.0, 3.0], stream, 1000);
    assert!(std::iter::zip(side(1), side(-1)).all(|(x, y)| x == -y));
}
