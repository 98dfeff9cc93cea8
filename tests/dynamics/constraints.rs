//! Distance constraints: exact reversal, lengths, statistics and errors.

use revgen::InstructionSet;
use revgen::dynamics::{Adjoint, Builder, DynamicsError, Langevin};
use revgen::prelude::*;
use revgen::presets::Pcg64Dxsm;

type Run = Langevin<Pcg64Dxsm>;
type Bonds = Vec<(usize, usize, f64)>;

/// In kJ/mol, at 300 K. Lengths are in nm, and times in ps.
const KT: f64 = 2.494;

/// Atoms with their constraints.
#[derive(Default)]
pub struct System {
    pub positions: Vec<f64>,
    masses: Vec<f64>,
    bonds: Bonds,
}

fn distance(q: &[f64], first: usize, second: usize) -> f64 {
    (0..3).map(|axis| (q[3 * first + axis] - q[3 * second + axis]).powi(2)).sum::<f64>().sqrt()
}

impl System {
    /// Adds a molecule, whose lengths are those that it starts with.
    fn with(mut self, atoms: &[([f64; 3], f64)], bonds: &[[usize; 2]]) -> Self {
        let first = self.positions.len() / 3;
        for (position, mass) in atoms {
            self.positions.extend(position.map(|x| x + 0.01 * first as f64));
            self.masses.extend([mass; 3]);
        }
        for [one, other] in bonds.iter().map(|bond| bond.map(|atom| first + atom)) {
            self.bonds.push((one, other, distance(&self.positions, one, other)));
        }
        self
    }

    pub fn waters(count: usize) -> Self {
        let atoms = [([0.0; 3], 16.0), ([0.0757, 0.0586, 0.0], 1.0), ([-0.0757, 0.0586, 0.0], 1.0)];
        (0..count).fold(Self::default(), |system, _| system.with(&atoms, &[[0, 1], [0, 2], [1, 2]]))
    }

    /// Waters, a methyl group, a free atom, a pendulum, and a chain that closes a ring.
    fn mixture() -> Self {
        let methyl = [
            ([0.0; 3], 12.0),
            ([0.1, 0.0, 0.04], 1.0),
            ([-0.05, 0.09, 0.04], 1.0),
            ([-0.05, -0.09, 0.04], 1.0),
        ];
        let helix = |i: usize| {
            ([0.1 * (2.0 * i as f64).cos(), 0.1 * (2.0 * i as f64).sin(), 0.06 * i as f64], 12.0)
        };
        let chain = Vec::from_iter((0..29).map(|i| [i + 1, i]).chain([[3, 9]]));
        Self::waters(11)
            .with(&methyl, &[[0, 1], [0, 2], [0, 3]])
            .with(&[([0.3; 3], 40.0)], &[])
            .with(&[([0.0; 3], f64::INFINITY), ([0.1; 3], 2.0)], &[[0, 1]])
            .with(&Vec::from_iter((0..30).map(helix)), &chain)
    }

    pub fn settings(&self, dt: f64, gamma: f64) -> Builder {
        Langevin::builder(dt)
            .friction(gamma)
            .temperature(KT)
            .masses(&self.masses)
            .constraints(3, &self.bonds)
    }

    pub fn start(&self, settings: Builder) -> Result<Run, DynamicsError> {
        let mut rng = Pcg64Dxsm::seed_from_u64(1);
        let velocities =
            Vec::from_iter(self.masses.iter().map(|mass| rng.next_normal() * (KT / mass).sqrt()));
        settings.build(&self.positions, &velocities, rng)
    }

    fn kinetic_energy(&self, run: &Run) -> f64 {
        let moving = run.velocities().iter().zip(&self.masses).filter(|(_, mass)| mass.is_finite());
        moving.map(|(v, mass)| mass * v * v / 2.0).sum()
    }

    fn check_lengths(&self, run: &Run) {
        for &(first, second, length) in &self.bonds {
            assert!(
                (distance(run.positions(), first, second) / length - 1.0).abs() < 1e-7,
                "step {}",
                run.step()
            );
        }
    }
}

/// An egg crate, which turns the molecules and makes the motion chaotic.
pub fn egg_crate(q: &[f64], force: &mut [f64]) {
    force.iter_mut().zip(q).for_each(|(force, q)| *force = 100.0 * (20.0 * q).sin());
}

#[test]
fn lengths_hold_and_every_step_is_undone_on_every_instruction_set() {
    let system = System::mixture();
    let start = system.start(system.settings(0.004, 1.0).waypoints(50)).unwrap();
    let mut ends = Vec::new();
    for set in InstructionSet::available() {
        assert!(set.select());
        let mut run = start.clone();
        for _ in 0..100 {
            run.forward(10, egg_crate).unwrap();
            system.check_lengths(&run);
        }
        ends.push(run.clone());
        run.backward(1050, egg_crate).unwrap();
        system.check_lengths(&run);
        run.forward(50, egg_crate).unwrap();
        assert_eq!(run, start);
    }
    assert!(ends.iter().all(|end| *end == ends[0]));
}

/// The largest tolerance makes half of the noise of a hydrogen.
#[test]
fn each_remaining_degree_of_freedom_has_half_of_kt() {
    let system = System::mixture();
    let freedom = system.positions.len() - 3 - system.bonds.len();
    for tolerance in [0.0, 1.5] {
        let mut run =
            system.start(system.settings(0.002, 10.0).force_tolerance(tolerance)).unwrap();
        let mut sum = 0.0;
        for _ in 0..3000 {
            run.forward(10, egg_crate).unwrap();
            sum += system.kinetic_energy(&run);
        }
        let ratio = sum / 3000.0 / (freedom as f64 * KT / 2.0);
        assert!((ratio - 1.0).abs() < 0.015, "{ratio} with the tolerance {tolerance}");
    }
}

/// The mean cosine of a dipole in a field is Langevin's function, coth x − 1/x.
#[test]
fn a_rigid_rotor_in_a_field_has_boltzmanns_distribution() {
    let rotor = [([0.0; 3], 1.0), ([0.1, 0.0, 0.0], 3.0)];
    let system = (0..64).fold(System::default(), |system, _| system.with(&rotor, &[[0, 1]]));
    let x = 2.0;
    let field = |_: &[f64], force: &mut [f64]| {
        force.chunks_mut(6).for_each(|ends| (ends[2], ends[5]) = (-x * KT / 0.1, x * KT / 0.1));
    };
    let mut run = system.start(system.settings(0.004, 20.0)).unwrap();
    run.forward(500, field).unwrap();
    let mut moments = [0.0; 2];
    for _ in 0..1000 {
        run.forward(10, field).unwrap();
        for cosine in run.positions().chunks(6).map(|ends| (ends[5] - ends[2]) / 0.1) {
            moments = [moments[0] + cosine / 64e3, moments[1] + cosine * cosine / 64e3];
        }
    }
    let mean = 1.0 / f64::tanh(x) - 1.0 / x;
    assert!(
        (moments[0] - mean).abs() < 0.015 && (moments[1] - (1.0 - 2.0 * mean / x)).abs() < 0.01,
        "{moments:?}"
    );
}

#[test]
fn energy_is_conserved_without_friction() {
    let system = System::mixture();
    let energy = |run: &Run| {
        system.kinetic_energy(run)
            + run.positions().iter().map(|q| 5.0 * (20.0 * q).cos()).sum::<f64>()
    };
    let mut run = system.start(system.settings(0.0005, 0.0)).unwrap();
    let (first, scale) = (energy(&run), system.kinetic_energy(&run));
    for _ in 0..100 {
        run.forward(200, egg_crate).unwrap();
        assert!(
            (energy(&run) - first).abs() < 1e-3 * scale,
            "{} at step {}",
            energy(&run) - first,
            run.step()
        );
    }
}

#[test]
fn the_records_take_under_a_quarter_of_a_bit() {
    let system = System::waters(100);
    let mut run =
        system.start(system.settings(0.004, 2.5).force_tolerance(0.1).waypoints(100)).unwrap();
    let before = run.history_bytes();
    run.forward(2000, egg_crate).unwrap();
    let bits = 8.0 * (run.history_bytes() - before) as f64 / (2000.0 * 900.0);
    assert!((0.08..0.25).contains(&bits), "{bits}");
}

#[test]
fn a_start_that_is_slightly_off_is_projected() {
    let mut system = System::mixture();
    system.positions.iter_mut().zip(0..).for_each(|(q, i)| *q += 0.001 * f64::from(i * i).sin());
    let run = system.start(system.settings(0.002, 1.0)).unwrap();
    system.check_lengths(&run);
    assert!(
        run.positions().iter().zip(&system.positions).all(|(q, given)| (q - given).abs() < 0.01)
    );
}

#[test]
fn bad_constraints_are_refused_with_their_atoms() {
    let square = [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0, 2.0, 0.0];
    let sides = [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (3, 0, 1.0), (0, 2, 2f64.sqrt())];
    for (more, cause) in [
        (vec![(1, 3, 2f64.sqrt())], "redundant or contradictory"),
        (vec![(1, 3, 1.42)], "redundant or contradictory"),
        (vec![(1, 4, 1.0), (0, 4, 2.01)], "redundant or contradictory"),
        (vec![(1, 0, 1.0)], "atoms 1 and 0 is given twice"),
        (vec![(1, 4, 1.2)], "atoms 1 and 4 start 1.000000 apart"),
        (vec![(1, 5, 1.0)], "atoms 1 and 5 names an atom that is not there"),
        (vec![(4, 4, 1.0)], "two different atoms"),
        (vec![(1, 4, f64::NAN)], "finite and above 0"),
    ] {
        let settings = Langevin::builder(0.01).constraints(2, &[&sides[..], &more].concat());
        let error = settings.build(&square, &[0.0; 10], Pcg64Dxsm::seed_from_u64(1)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_solve_that_fails_leaves_the_last_good_step() {
    let system = System::waters(3);
    let start = system.start(system.settings(0.002, 1.0)).unwrap();
    let twist = |_: &[f64], force: &mut [f64]| force[14] = 3e6;
    let mut run = start.clone();
    run.forward(20, egg_crate).unwrap();
    let good = run.clone();
    run.forget_force();
    let error = run.forward(1, twist).unwrap_err();
    assert!(matches!(error, DynamicsError::BadConstraint { atoms: [3..=5, 3..=5], .. }), "{error}");
    assert_eq!(run, good);

    let refusal = run.backward_adjoint(1, &mut Adjoint::new(27), egg_crate, |_, _, _| {});
    assert_eq!(refusal, Err(DynamicsError::NoGradient));
    run.backward(20, egg_crate).unwrap();
    assert_eq!(run, start);
}
