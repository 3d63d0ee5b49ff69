//! Which entities and types are generated.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::schema::{Dictionary, EntityIndex, Type, TypeIndex};

/// Each generation of supertypes uses a few levels of the Rust compiler's recursion limit, 128.
const MAX_GENERATIONS: usize = 32;

#[derive(Default)]
pub(super) struct Reach {
    pub(super) types: BTreeSet<TypeIndex>,
    pub(super) views: BTreeSet<EntityIndex>,
    /// Entities without a view. They are declared so that their instances are recognised.
    pub(super) opaque: BTreeSet<EntityIndex>,
}

impl Reach {
    pub(super) fn of(dictionary: &Dictionary, only: Option<&[String]>) -> Result<Self> {
        let find = |name: &str| {
            let entity = dictionary.find_entity(name).map(Type::Entity);
            let found = entity.or_else(|| dictionary.find_type(name).map(Type::Defined));
            found.ok_or_else(|| {
                let message = format!("{} has no entity or type `{name}`", dictionary.name);
                Error::new(ErrorKind::NotFound, message)
            })
        };
        let entities = dictionary.all_entities().map(|it| find(&it.name));
        let types = dictionary.types.iter().map(|it| find(&it.name));
        let roots: Vec<_> = match only {
            Some(names) => names.iter().map(|it| find(it)).collect::<Result<_>>(),
            None => entities.chain(types).collect(),
        }?;
        let mut reach = Self::default();
        let wanted = reach.add_needs(dictionary, &roots);
        reach.add_subtypes(dictionary, &wanted);
        reach.check_generations(dictionary)?;
        Ok(reach)
    }

    /// Adds the roots and all that they need. Returns the entities that are needed themselves, and
    /// not only as supertypes.
    fn add_needs(&mut self, dictionary: &Dictionary, roots: &[Type]) -> HashSet<EntityIndex> {
        let (mut waiting, mut wanted) = (Vec::from_iter(roots), HashSet::default());
        while let Some(domain) = waiting.pop() {
            match domain {
                Type::Entity(entity) if wanted.insert(*entity) => {
                    let lineage = dictionary.lineage(*entity).iter();
                    for &new in lineage.filter(|&&it| self.views.insert(it)) {
                        let entity = dictionary.entity(new);
                        let narrowed = entity.redeclarations.iter().filter(|it| !it.derived);
                        waiting.extend(narrowed.map(|it| &it.attribute.domain));
                        waiting.extend(entity.attributes.iter().map(|it| &it.domain));
                    }
                }
                Type::Defined(defined) if self.types.insert(*defined) => {
                    waiting.push(&dictionary.defined_type(*defined).underlying);
                }
                Type::Select(members) => waiting.extend(members),
                Type::Aggregate(aggregate) => waiting.push(&aggregate.element),
                _ => {}
            }
        }
        wanted
    }

    fn add_subtypes(&mut self, dictionary: &Dictionary, wanted: &HashSet<EntityIndex>) {
        for (entity, index) in dictionary.all_entities().zip((0..).map(EntityIndex)) {
            let lineage = dictionary.lineage(index);
            if dictionary.find_entity(&entity.name) == Some(index)
                && lineage.iter().any(|it| wanted.contains(it))
            {
                let viewless = lineage.iter().filter(|it| !self.views.contains(it));
                self.opaque.extend(viewless);
            }
        }
    }

    fn check_generations(&self, dictionary: &Dictionary) -> Result<()> {
        let mut generations = HashMap::<EntityIndex, usize>::default();
        for &entity in self.views.iter().flat_map(|&it| dictionary.lineage(it)) {
            let declared = dictionary.entity(entity);
            let above = declared.supertypes.iter().map(|it| generations[it] + 1);
            let count = above.max().unwrap_or(0);
            if count > MAX_GENERATIONS {
                let message = format!(
                    "`{}` has more than {MAX_GENERATIONS} generations of supertypes",
                    declared.name
                );
                return Err(Error::new(ErrorKind::Limit, message));
            }
            generations.insert(entity, count);
        }
        Ok(())
    }
}
