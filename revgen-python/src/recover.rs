//! Searches in a log, which Ctrl-C can stop.

use std::fmt::Display;
use std::ops::{ControlFlow, Range};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use revgen::recover::Selection;
use revgen_catalog::with_commas;

/// The text, a column, the first and last line, and the start and the end of the seeds.
#[derive(FromPyObject)]
pub struct LogArgument(
    pub PyBackedBytes,
    Option<String>,
    Option<(usize, usize)>,
    Option<(i128, i128)>,
);

impl LogArgument {
    pub fn seeds(&self) -> Option<Range<i128>> {
        self.3.map(|(start, end)| start..end)
    }

    pub fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        (selection.column, selection.lines) =
            (self.1.clone(), self.2.map(|(first, last)| first..=last));
        selection
    }
}

type Progress<'a> = dyn FnMut(f64) -> ControlFlow<()> + 'a;

pub fn searching<T: Send, E: Display + Send>(
    py: Python<'_>,
    search: impl FnOnce(&mut Progress) -> Result<T, E> + Send,
) -> PyResult<T> {
    let mut signal = Ok(());
    let found = py.detach(|| {
        search(&mut |_| {
            signal = Python::attach(|py| py.check_signals());
            if signal.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    });
    signal?;
    found.map_err(|error| crate::RecoverError::new_err(in_python_terms(error.to_string())))
}

/// The library's advice names the command's flags, which are keyword arguments here.
fn in_python_terms(text: String) -> String {
    const TERMS: [(&str, &str); 9] = [
        ("`--seeds`", "`seeds=`"),
        ("`--every`", "`every=`"),
        ("`--column`", "`column=`"),
        ("`--column ", "`column="),
        ("`--lines`", "`lines=`"),
        ("`--lines ", "`lines="),
        ("`revgen identify`", "`revgen.identify`"),
        ("`draw --as float32`", "`random(dtype=np.float32)`"),
        ("`--as float`", "`next_float`"),
    ];
    TERMS.iter().fold(text, |text, (flag, keyword)| text.replace(flag, keyword))
}

/// The same for notes or warnings.
pub fn remarks(texts: &[String]) -> Vec<String> {
    texts.iter().cloned().map(in_python_terms).collect()
}

/// The generator, the reading, `every`, the state, the seed and the bits to spare.
type Row = (String, String, u64, String, Option<String>, f64);

/// With the notes and the warnings.
#[pyfunction]
pub fn identify(
    py: Python<'_>,
    log: LogArgument,
) -> PyResult<(Vec<Row>, Vec<String>, Vec<String>)> {
    let found = searching(py, |progress| {
        revgen_catalog::identify(&log.0, &log.selection(), log.seeds(), progress)
    })?;
    let notes = remarks(&found[0].notes);
    let warnings = remarks(&found[0].warnings);
    let rows = found.into_iter().map(|one| {
        let state = with_commas(&one.state);
        let seed = one.seed.as_deref().map(with_commas);
        (one.generator, one.reading.to_string(), one.every, state, seed, one.spare_bits)
    });
    Ok((rows.collect(), notes, warnings))
}

/// The declaration or the preset behind a program's name.
#[pyfunction]
pub fn generator_of_program(name: &str) -> Option<&'static str> {
    let (info, _) = revgen_catalog::named_or_program(name).ok()?;
    info.program.map(|program| program.generator)
}
