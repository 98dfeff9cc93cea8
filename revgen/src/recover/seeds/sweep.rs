//! Runs the filters over all the seeds, on all cores.

use core::num::NonZero;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU64};
use core::time::Duration;
use std::boxed::Box;
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::vec;
use std::vec::Vec;

use super::filter::Filter;
use super::kernels::{LANES, MAX_VALUES, Row};
use super::set::SeedSet;
use crate::arithmetic::dispatch;
use crate::recover::search::Progress;
use crate::recover::{DynState, Program, RecoverError};

/// The seeds that a thread takes at once.
const TASK: u64 = 8 * LANES as u64;

/// Makes a program's generator.
pub type Build = fn(&Program) -> Box<dyn DynState>;

/// The work that the threads share.
pub struct Sweep {
    pub programs: Vec<(Program, Vec<Filter>)>,
    pub seeds: SeedSet,
    pub build: Build,
    next: AtomicU64,
    is_stopped: AtomicBool,
    /// The places in `programs`, and the seeds, that passed a filter.
    passed: Mutex<Vec<(usize, i128)>>,
}

/// The threads of a sweep. Dropping this stops them.
pub struct Running<'scope> {
    sweep: &'scope Sweep,
    threads: Vec<ScopedJoinHandle<'scope, ()>>,
}

impl Sweep {
    pub fn new(programs: Vec<(Program, Vec<Filter>)>, seeds: SeedSet, build: Build) -> Self {
        let (next, is_stopped, passed) = Default::default();
        Self { programs, seeds, build, next, is_stopped, passed }
    }

    /// Starts a thread for each core but the caller's.
    pub fn start<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) -> Running<'scope> {
        self.spawn(scope, thread::available_parallelism().map_or(1, NonZero::get) - 1)
    }

    fn spawn<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        count: usize,
    ) -> Running<'scope> {
        let count = if self.programs.is_empty() { 0 } else { count };
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, || self.work()).ok();
        Running { sweep: self, threads: (0..count).map_while(spawn).collect() }
    }

    fn work(&self) {
        let mut generators =
            Vec::from_iter(self.programs.iter().map(|(program, _)| (self.build)(program)));
        let reach = |filters: &[Filter]| filters.iter().map(Filter::reach).max().unwrap_or(0);
        let longest = self.programs.iter().map(|(_, filters)| reach(filters)).max().unwrap_or(0);
        let [mut values, mut residues] = [(); 2].map(|()| vec![[0; LANES]; longest]);
        loop {
            let first = self.next.fetch_add(TASK, Relaxed);
            if first >= self.seeds.count() || self.is_stopped.load(Relaxed) {
                return;
            }
            for seeds in (first..self.seeds.count().min(first + TASK))
                .step_by(LANES)
                .map(|first| self.seeds.block(first))
            {
                for (place, ((program, filters), generator)) in
                    self.programs.iter().zip(&mut generators).enumerate()
                {
                    let values = &mut values[..reach(filters)];
                    let seeded = first_values(program, &mut **generator, &seeds, values);
                    let passing = seeded
                        & dispatch(
                            &mut residues[..],
                            #[inline(always)]
                            |residues, _| {
                                let mut passing = 0;
                                for filter in filters {
                                    passing |= filter.passing(values, residues);
                                }
                                passing
                            },
                        );
                    if passing != 0 {
                        let lanes = (0..LANES).filter(|lane| passing >> lane & 1 == 1);
                        self.passed
                            .lock()
                            .unwrap_or_else(PoisonError::into_inner)
                            .extend(lanes.map(|lane| (place, seeds[lane])));
                    }
                }
            }
        }
    }
}

/// Fills `values`, and returns the lanes whose seeds the program takes, as bits.
fn first_values(
    program: &Program,
    generator: &mut dyn DynState,
    seeds: &[i128; LANES],
    values: &mut [Row],
) -> u64 {
    let is_word = |seed: &i128| u32::try_from(*seed).is_ok();
    let [first, .., last] = seeds;
    if let Some(kernel) =
        program.kernel.filter(|_| values.len() <= MAX_VALUES && is_word(first) && is_word(last))
    {
        kernel.run(&seeds.map(|seed| seed as u32), values);
        return match program.takes(*first) && program.takes(*last) {
            true => u64::MAX,
            false => (0..LANES).map(|lane| u64::from(program.takes(seeds[lane])) << lane).sum(),
        };
    }
    let mut seeded = 0;
    for (lane, &seed) in seeds.iter().enumerate() {
        if program.try_seed(generator, seed) {
            seeded |= 1 << lane;
            values.iter_mut().for_each(|row| row[lane] = generator.value(true) as u64);
        }
    }
    seeded
}

impl Running<'_> {
    pub fn is_finished(&self) -> bool {
        self.threads.iter().all(ScopedJoinHandle::is_finished)
    }

    /// Gives the caller's core to one more thread, and waits for the programs and seeds that pass, in order.
    pub fn finish(&self, progress: &mut Progress) -> Result<Vec<(usize, i128)>, RecoverError> {
        let Sweep { programs, seeds, next, passed, .. } = self.sweep;
        thread::scope(|scope| {
            let last = self.sweep.spawn(scope, 1);
            // Some platforms have no threads.
            if last.threads.is_empty() && !programs.is_empty() {
                self.sweep.work();
            }
            while !(self.is_finished() && last.is_finished()) {
                if progress((next.load(Relaxed) as f64 / seeds.count() as f64).min(1.0)).is_break()
                {
                    return Err(RecoverError::Stopped);
                }
                thread::sleep(Duration::from_millis(2));
            }
            Ok(())
        })?;
        let mut passed =
            core::mem::take(&mut *passed.lock().unwrap_or_else(PoisonError::into_inner));
        passed.sort_unstable();
        passed.dedup();
        Ok(passed)
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.sweep.is_stopped.store(true, Relaxed);
    }
}
