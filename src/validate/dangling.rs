//! Reports dangling references as errors. Reading only warns of them, but no schema allows them.

use super::findings::Findings;
use super::population::Population;
use crate::diagnostic::{Code, Severity};
use crate::model::Instance;

/// Checks the current state of the model, since an edit may have fixed what reading found.
pub(super) fn check<'a>(population: &Population<'a>, findings: &mut Findings<'a>) {
    let (model, external) = (population.model, &population.external);
    let dangling = |instance: Instance<'a>| {
        let unresolved = instance.reference_values().filter_map(|value| value.id());
        unresolved.filter(|id| !external.contains(id))
    };
    let referrers = model.par_fold(Vec::new, |found, it| {
        found.extend(dangling(it).next().map(|_| it));
    });
    for instance in referrers.into_iter().flatten() {
        for id in dangling(instance) {
            let fault = format_args!(" refers to {id}, which is not defined");
            findings.report(Severity::Error, Code::DANGLING_REFERENCE, instance, fault);
        }
    }
}
