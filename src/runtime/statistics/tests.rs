//! Totals against worked values and against two passes over the data; the edges of histograms; series.

use proptest::prelude::*;

use super::Statistic::*;
use super::*;

const STATISTICS: [Statistic; 9] =
    [Number, Sum, Mean, SumOfSquares, MeanSquare, Variance, StandardDeviation, Maximum, Minimum];

fn tally(values: impl IntoIterator<Item = f64>) -> Totals {
    let mut totals = Totals::tally();
    values.into_iter().for_each(|value| totals.observe(value, 0.0).unwrap());
    totals
}

/// Of a variable that is 0 at time 0, and is then assigned each value at its time.
fn accumulate(changes: &[(f64, f64)]) -> Totals {
    let mut totals = Totals::accumulate(0.0, 0.0);
    changes.iter().for_each(|&(value, time)| totals.observe(value, time).unwrap());
    totals
}

fn read<const N: usize>(totals: &Totals, statistics: [Statistic; N], now: f64) -> [f64; N] {
    statistics.map(|statistic| totals.read(statistic, now).unwrap())
}

/// Of values with their weights, measured from a value near the mean.
fn two_pass_variance(data: &[(f64, f64)], near: f64) -> f64 {
    let total: f64 = data.iter().map(|(_, weight)| weight).sum();
    let mean = data.iter().map(|(value, weight)| (value - near) * weight).sum::<f64>() / total;
    data.iter().map(|(value, weight)| (value - near - mean).powi(2) * weight).sum::<f64>() / total
}

#[test]
fn a_tally_weighs_each_value_alike() {
    assert_eq!(
        read(&tally([2.0, 4.0, 4.0, 10.0]), STATISTICS, 7.0),
        [4.0, 20.0, 5.0, 136.0, 34.0, 9.0, 3.0, 10.0, 2.0]
    );
    assert_eq!(read(&tally([-3.0, -1.0]), [Minimum, Maximum], 0.0), [-3.0, -1.0]);
}

#[test]
fn accumulation_weighs_by_time_up_to_the_reading() {
    let totals = accumulate(&[(2.0, 1.0), (5.0, 3.0)]);
    assert_eq!(read(&totals, STATISTICS, 4.0), [2.0, 9.0, 2.25, 33.0, 8.25, 3.1875, 3.1875_f64.sqrt(), 5.0, 0.0]);
    assert_eq!(totals.held(4.5), Some((5.0, 1.5)));
    assert_eq!(Totals::tally().held(4.5), None);
}

#[test]
fn with_nothing_to_go_on_every_statistic_is_zero() {
    assert_eq!(read(&Totals::tally(), STATISTICS, 9.0), [0.0; 9]);
    assert_eq!(read(&Totals::accumulate(3.0, 9.0), STATISTICS, 9.0), [0.0; 9]);
    let mut totals = tally([1.0, 2.0]);
    totals.reset(9.0);
    assert_eq!(read(&totals, STATISTICS, 10.0), [0.0; 9]);
}

#[test]
fn an_extreme_counts_every_assigned_value_and_a_first_value_that_lasts() {
    let mut totals = accumulate(&[(4.0, 0.0), (9.0, 1.0), (6.0, 1.0)]);
    assert_eq!(read(&totals, [Minimum, Maximum], 2.0), [4.0, 9.0]);
    totals.reset(2.0);
    assert_eq!(read(&totals, [Number, Mean, Minimum, Maximum], 3.0), [0.0, 6.0, 6.0, 6.0]);
    totals.observe(1.0, 2.0).unwrap();
    assert_eq!(read(&totals, [Minimum, Maximum], 3.0), [1.0, 1.0]);
}

#[test]
fn the_clock_may_go_back_only_with_a_reset() {
    let mut totals = accumulate(&[(4.0, 10.0)]);
    assert!(totals.observe(1.0, 0.0).unwrap_err().starts_with("`time.v` has gone back from 10 to 0"));
    assert!(totals.read(Mean, 0.0).is_err());
    totals.reset(0.0);
    assert_eq!(totals.read(Sum, 2.0), Ok(8.0));
}

#[test]
fn variance_survives_a_large_mean() {
    assert_eq!(tally([2.0, 4.0, 4.0, 10.0].map(|value| 1e9 + value)).read(Variance, 0.0), Ok(9.0));
    assert_eq!(accumulate(&[(1e12, 0.0), (1e12 + 2.0, 5.0)]).read(Variance, 10.0), Ok(1.0));
    assert_eq!(tally([0.1; 1000]).read(Variance, 0.0), Ok(0.0));
    assert_eq!(accumulate(&[(0.7, 0.0), (0.7, 0.3), (0.7, 0.4)]).read(Variance, 1.7), Ok(0.0));
}

#[test]
fn variance_survives_a_first_value_far_from_the_rest() {
    let brief = 1e-20;
    let variance = accumulate(&[(1e9, brief), (1e9 + 2.0, 1.0)]).read(Variance, 2.0).unwrap();
    assert!((variance / (1.0 + 1e18 * brief / 2.0) - 1.0).abs() < 1e-9, "{variance}");

    let data: Vec<(f64, f64)> =
        (0..200_000).map(|k| (if k == 0 { 0.0 } else { 1e9 + f64::from(k % 7) }, 1.0)).collect();
    let variance = tally(data.iter().map(|&(value, _)| value)).read(Variance, 0.0).unwrap();
    assert!((variance / two_pass_variance(&data, 1e9) - 1.0).abs() < 1e-10);
}

#[test]
fn only_the_statistics_that_overflow_are_errors() {
    let totals = tally([1e200, -1e200]);
    assert_eq!(read(&totals, [Mean, Maximum], 0.0), [0.0, 1e200]);
    for statistic in [SumOfSquares, MeanSquare, Variance, StandardDeviation] {
        assert!(totals.read(statistic, 0.0).unwrap_err().contains("from -1e200 to 1e200"));
    }
}

proptest! {
    #[test]
    fn whole_numbers_give_correctly_rounded_results(values in prop::collection::vec(-50..200_i32, 1..60)) {
        let count = values.len() as i32;
        let (sum, squares) = (values.iter().sum::<i32>(), values.iter().map(|value| value * value).sum::<i32>());
        let due = [f64::from(sum) / f64::from(count), f64::from(count * squares - sum * sum) / f64::from(count * count)];
        prop_assert_eq!(read(&tally(values.into_iter().map(f64::from)), [Mean, Variance], 0.0), due);
    }

    #[test]
    fn accumulated_variance_matches_two_passes(steps in prop::collection::vec((-1.0..1.0, -15..15), 2..80)) {
        let data: Vec<(f64, f64)> = steps.iter().map(|&(value, scale)| (1e8 + value, 2.0_f64.powi(scale))).collect();
        let (mut totals, mut now) = (Totals::accumulate(0.0, 0.0), 0.0);
        for (value, duration) in &data {
            totals.observe(*value, now).unwrap();
            now += duration;
        }
        prop_assert!((totals.read(Variance, now).unwrap() / two_pass_variance(&data, 1e8) - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_histogram_takes_outliers_in_its_end_cells() {
    let histogram = Histogram::new(0.0, 10.0, 5.0).unwrap();
    assert_eq!(histogram.cells(), 3);
    assert_eq!([-1e308, -1.0, 0.0, 4.9, 5.0, 10.0, 1e308].map(|value| histogram.cell(value)), [0, 0, 0, 0, 1, 2, 2]);
    assert_eq!(Histogram::new(0.0, 10.0, 3.0).unwrap().cells(), 4);
}

#[test]
fn a_decimal_edge_belongs_to_the_cell_that_it_begins() {
    for (low, step) in [(0, 10), (0, 1), (-700, 7), (100_000, 5), (30, 4900)] {
        let edge = |cell: i32| f64::from(low + cell * step) / 100.0;
        for last in [3, 7, 300] {
            let histogram = Histogram::new(edge(0), edge(last), f64::from(step) / 100.0).unwrap();
            assert_eq!(histogram.cells(), last as usize + 1);
            for cell in 1..=last {
                assert_eq!(histogram.cell(edge(cell)), cell as usize);
                assert_eq!(histogram.cell(edge(cell) - 1e-9), cell as usize - 1);
            }
        }
    }
}

#[test]
fn wrong_limits_of_a_histogram_are_errors() {
    assert_eq!(Histogram::new(0.0, 9.0, 0.0).unwrap_err(), "a histogram from 0 to 9 by 0 needs a positive step");
    assert_eq!(Histogram::new(9.0, 0.0, 1.0).unwrap_err(), "a histogram from 9 to 0 by 1 ends below its start");
    assert!(Histogram::new(-1e308, 1e308, 1e-300).unwrap_err().ends_with("has more than 1000000000 cells"));
}

#[test]
fn a_series_follows_a_ramp_in_bounded_space() {
    let mut series = Series::new(100.5, 100.0);
    assert_eq!(series.points(100.0), []);
    for step in 101..100_000 {
        series.observe(f64::from(step) + 0.5, f64::from(step));
    }
    let points = series.points(100_000.0);
    assert_eq!((points.len(), points[0].0, points[1].0), (391, 228.0, 484.0));
    assert!(points.iter().all(|(time, mean)| (time - mean).abs() < 1e-6));
}

#[test]
fn a_series_copes_with_any_leap_of_the_clock() {
    let mut series = Series::new(1.0, 0.0);
    series.observe(3.0, 1e-300);
    for now in [512.0, 513.0, 1e300, f64::MAX] {
        let points = series.points(now);
        assert!((256..=512).contains(&points.len()));
        assert!(points.iter().all(|&(time, mean)| time < now && (mean - 3.0).abs() < 1e-12), "{now}");
    }
    series.observe(5.0, 10.0);
    series.observe(7.0, 0.0);
    assert!(series.points(4.0).iter().all(|&(_, mean)| mean == 7.0));
}
