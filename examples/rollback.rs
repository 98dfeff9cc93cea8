//! A game that undoes its turns, and stores no random numbers to do it.

use rand_distr::{Binomial, Gamma, Poisson};
use revgen::prelude::*;
use revgen::presets::Pcg64Dxsm;

/// Each event depends only on what later events leave alone or can restore, so undoing a turn is
/// the same events in the opposite order.
#[derive(Clone, Debug, PartialEq)]
struct Village {
    people: u64,
    grain: i64,
    gold: i64,
    council: [char; 5],
    rng: Pcg64Dxsm,
}

impl Village {
    fn newcomers() -> Poisson<f64> {
        Poisson::new(3.0).expect("the rate is positive")
    }

    fn harvest(&self) -> Gamma<f64> {
        Gamma::new(self.people as f64, 1.1).expect("the village is never empty")
    }

    fn taxpayers(&self) -> Binomial {
        Binomial::new(self.people, 0.6).expect("0.6 is a probability")
    }

    fn play(&mut self) {
        self.people += self.rng.next_sample(&Self::newcomers()) as u64;
        self.grain += self.rng.next_sample(&self.harvest()) as i64 - self.people as i64;
        self.gold += self.rng.next_sample(&self.taxpayers()) as i64;
        self.gold -= 10 * self.rng.next_below(6) as i64;
        self.rng.next_shuffle(&mut self.council);
    }

    fn undo(&mut self) {
        self.rng.prev_shuffle(&mut self.council);
        self.gold += 10 * self.rng.prev_below(6) as i64;
        self.gold -= self.rng.prev_sample(&self.taxpayers()) as i64;
        self.grain -= self.rng.prev_sample(&self.harvest()) as i64 - self.people as i64;
        self.people -= self.rng.prev_sample(&Self::newcomers()) as u64;
    }

    fn show(&self, turn: u32) {
        let Self { people, grain, gold, council, .. } = self;
        println!(
            "turn {turn:>6}: {people:>6} people, {grain:>10} grain, {gold:>10} gold, council {}",
            String::from_iter(council)
        );
    }
}

fn main() {
    const TURNS: u32 = 100_000;

    let rng = Pcg64Dxsm::seed_from_u64(1);
    let start =
        Village { people: 50, grain: 100, gold: 0, council: ['A', 'B', 'C', 'D', 'E'], rng };
    let mut village = start.clone();
    let is_shown = |turn: u32| turn < 3 || turn == TURNS / 2;

    for turn in 0..TURNS {
        if is_shown(turn) {
            village.show(turn);
        }
        village.play();
    }
    village.show(TURNS);
    println!("Undoing every turn:");
    for turn in (0..TURNS).rev() {
        village.undo();
        if is_shown(turn) {
            village.show(turn);
        }
    }
    assert_eq!(village, start);
}
