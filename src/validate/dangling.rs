//! References to nothing, which reading only warns of, but which no schema admits.

use super::findings::Findings;
use super::population::Population;
use crate::diagnostic::{Code, Severity};
use crate::model::Instance;

/// Looks at the model as it is now, since an edit may have mended what reading found.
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
