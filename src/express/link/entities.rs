//! Links entities: their inheritance, their attributes and their rules.

use foldhash::HashSet;

use super::budget::ALLOCATION_STEPS;
use super::compiler::Compiler;
use super::linker::{Linker, Member};
use super::scopes::ScopeIndex;
use crate::express::ast::{self, AttributeKind, Name};
use crate::schema::{
    Attribute, AttributeId, Combination, Derived, Entity, EntityIndex, EntityRules, Inverse,
    NameKey, Redeclaration, Role, Type,
};

/// How many generations of supertypes an entity may have.
const MAX_GENERATIONS: usize = 128;

/// Each attribute by itself, in the order of declaration.
fn attributes(
    entity: &ast::Entity,
) -> impl Iterator<Item = (&ast::AttributeName, &ast::Attribute)> {
    let groups = entity.attributes.iter();
    groups.flat_map(|group| group.names.iter().map(move |name| (name, group)))
}

impl Linker<'_> {
    fn attribute(&self, scope: ScopeIndex, name: Name, declared: &ast::Attribute) -> Attribute {
        Attribute {
            name: self.text(name).into(),
            domain: self.domain(scope, &declared.domain),
            optional: matches!(declared.kind, AttributeKind::Explicit { optional: true }),
        }
    }

    /// The entities, so far without redeclarations and subtype constraints.
    pub(super) fn entities(&self) -> Vec<Entity> {
        let declare = |&(entity, scope): &(&ast::Entity, ScopeIndex)| {
            let own = attributes(entity).filter(|(name, declared)| {
                name.redeclares.is_none() && matches!(declared.kind, AttributeKind::Explicit { .. })
            });
            let mut seen = HashSet::default();
            let supertypes = entity.supertypes.iter();
            Entity {
                name: self.text(entity.name).into(),
                supertypes: supertypes
                    .filter_map(|&name| self.entity(scope, name))
                    .filter(|&supertype| seen.insert(supertype))
                    .collect(),
                attributes: own
                    .map(|(name, declared)| self.attribute(scope, name.name, declared))
                    .collect(),
                ..Entity::default()
            }
        };
        self.scopes.entities.iter().map(declare).collect()
    }

    /// All entities, each after its supertypes. Those in a cycle are errors.
    pub(super) fn supertypes_first(&self) -> Vec<EntityIndex> {
        let entities = &self.dictionary.entities;
        let mut placed = vec![false; entities.len()];
        let mut waiting: Vec<_> = (0..entities.len() as u32).map(EntityIndex).collect();
        let mut order = Vec::new();
        for _ in 0..=MAX_GENERATIONS {
            let start = order.len();
            order.extend(waiting.extract_if(.., |entity| {
                let supertypes = &self.dictionary.entity(*entity).supertypes;
                supertypes
                    .iter()
                    .all(|supertype| placed[supertype.0 as usize])
            }));
            order[start..]
                .iter()
                .for_each(|entity| placed[entity.0 as usize] = true);
        }
        for entity in waiting {
            let name = self.scopes.entities[entity.0 as usize].0.name;
            self.error(
                name,
                "has a cycle among its supertypes, or too many generations of them",
            );
        }
        order
    }

    /// Charged in advance, because validation and code generation also visit all that each entity
    /// inherits.
    pub(super) fn charge_for_inheritance(&self, order: &[EntityIndex]) {
        let size = |&ancestor: &EntityIndex| {
            let ancestor = self.dictionary.entity(ancestor);
            ALLOCATION_STEPS + ancestor.supertypes.len() + ancestor.attributes.len()
        };
        for &entity in order.iter().take_while(|_| self.budget.spend(0)) {
            self.budget
                .spend(self.dictionary.lineage(entity).iter().map(size).sum());
        }
    }

    /// The attribute that a name means in an entity.
    pub(super) fn member(&self, entity: EntityIndex, key: NameKey) -> Option<Member> {
        let lineage = self.dictionary.lineage(entity).iter().rev();
        let owners = lineage.map(|owner| &self.members[owner.0 as usize]);
        let mut members = owners
            .take_while(|own| self.budget.spend(1 + own.len() / 4))
            .flatten();
        members.find(|member| member.key == key).copied()
    }

    fn required_member(&self, entity: EntityIndex, name: Name) -> Option<AttributeId> {
        let member = self.member(entity, name.key);
        if member.is_none() {
            let entity = &self.dictionary.entity(entity).name;
            self.error(name, &format!("is not an attribute of {entity}"));
        }
        Some(member?.id)
    }

    pub(super) fn declare_members(&mut self, order: &[EntityIndex]) {
        self.members = vec![Vec::new(); order.len()];
        for &owner in order {
            let (entity, scope) = self.scopes.entities[owner.0 as usize];
            let (mut members, mut names) = (Vec::new(), HashSet::default());
            let mut attribute_refs = self.dictionary.own_attribute_refs(owner);
            for (position, (name, declared)) in (0..).zip(attributes(entity)) {
                let explicit = matches!(declared.kind, AttributeKind::Explicit { .. });
                let id = match name.redeclares {
                    Some(inherited) => self.redeclare(owner, inherited, name.name, declared),
                    None if explicit => attribute_refs.next().map(AttributeId::Explicit),
                    None => None,
                };
                if name.redeclares.is_none() && !names.insert(name.name.key) {
                    self.error(name.name, "is declared twice");
                }
                if let Some(AttributeId::Explicit(attribute_ref)) = id.filter(|_| explicit)
                    && let Some(width) = self.width(scope, &declared.domain)
                {
                    self.rules.widths.insert((owner, attribute_ref), width);
                }
                members.push(Member {
                    key: name.name.key,
                    id: id.unwrap_or(AttributeId::Computed(owner, position)),
                    hint: self.hint(scope, &declared.domain),
                });
            }
            self.members[owner.0 as usize] = members;
        }
    }

    fn redeclare(
        &mut self,
        owner: EntityIndex,
        (supertype_name, inherited): (Name, Name),
        name: Name,
        declared: &ast::Attribute,
    ) -> Option<AttributeId> {
        let scope = self.scopes.entities[owner.0 as usize].1;
        let supertype = self.entity(scope, supertype_name)?;
        if !self.dictionary.lineage(owner).contains(&supertype) {
            let owner = &self.dictionary.entity(owner).name;
            self.error(supertype_name, &format!("is not a supertype of {owner}"));
            return None;
        }
        let id = self.required_member(supertype, inherited)?;
        if let AttributeId::Explicit(attribute_ref) = id {
            let redeclaration = Redeclaration {
                attribute_ref,
                attribute: self.attribute(scope, name, declared),
                derived: !matches!(declared.kind, AttributeKind::Explicit { .. }),
            };
            self.derived_attribute_refs
                .extend(redeclaration.derived.then_some(attribute_ref));
            let entity = &mut self.dictionary.entities[owner.0 as usize];
            entity.redeclarations.push(redeclaration);
        }
        Some(id)
    }

    pub(super) fn entity_rules(&self) -> Vec<EntityRules> {
        let mut all = Vec::new();
        for ((index, &(entity, scope)), members) in
            (0..).zip(&self.scopes.entities).zip(&self.members)
        {
            let mut compiler = Compiler::with_self(self, scope, Some(EntityIndex(index)));
            let mut rules = EntityRules {
                unique: compiler.rules(entity.name, &entity.unique),
                domain: compiler.rules(entity.name, &entity.rules),
                ..EntityRules::default()
            };
            for ((name, declared), member) in attributes(entity).zip(members) {
                let (name, domain) = (name.name, &declared.domain);
                if !matches!(declared.kind, AttributeKind::Derived(_)) {
                    let rule = compiler.bounds_rule(entity.name, Some(name), domain);
                    rules.domain.extend(rule);
                }
                match declared.kind {
                    AttributeKind::Explicit { .. } => {
                        if let AttributeId::Explicit(attribute_ref) = member.id
                            && let Some(formula) = compiler.computed_bounds(domain)
                        {
                            rules.computed_bounds.push((attribute_ref, formula));
                        }
                    }
                    AttributeKind::Derived(ref value) => rules.derived.push(Derived {
                        key: name.key,
                        id: member.id,
                        formula: compiler.typed_formula(value, domain),
                    }),
                    AttributeKind::Inverse { entity, attribute } => {
                        let domain = self.domain(scope, domain);
                        let owner = entity.and_then(|entity| self.entity(scope, entity));
                        rules
                            .inverses
                            .extend(self.inverse(name, member.id, &domain, owner, attribute));
                    }
                }
            }
            all.push(rules);
        }
        all
    }

    fn inverse(
        &self,
        name: Name,
        id: AttributeId,
        domain: &Type,
        owner: Option<EntityIndex>,
        attribute: Name,
    ) -> Option<Inverse> {
        let (element, kind, lower, upper) = match domain {
            Type::Aggregate(all) => (&all.element, Some(all.kind), all.lower, all.upper),
            one => (one, None, Some(1), Some(1)),
        };
        let &Type::Entity(entity) = element else {
            self.error(
                name,
                "is an inverse attribute, whose type must be an entity",
            );
            return None;
        };
        // No reference in a file fills a derived attribute, so its inverse cannot be looked up.
        let AttributeId::Explicit(attribute_ref) =
            self.required_member(owner.unwrap_or(entity), attribute)?
        else {
            self.error(
                attribute,
                "is not an explicit attribute, and so has no inverse",
            );
            return None;
        };
        Some(Inverse {
            name: self.text(name).into(),
            id,
            role: Role {
                entity,
                attribute_ref,
            },
            kind,
            lower: lower.unwrap_or(0),
            upper,
        })
    }

    pub(super) fn constrain_subtypes(&mut self) {
        let clauses = self.scopes.entities.iter().zip(0..);
        let clauses = clauses.map(|((e, scope), index)| (EntityIndex(index), &e.subtypes, *scope));
        let constraints = self.scopes.constraints.iter();
        let constraints = constraints.filter_map(|&(name, (subtypes, scope))| {
            Some((self.entity(scope, name)?, subtypes, scope))
        });
        for (entity, subtypes, scope) in clauses.chain(constraints).collect::<Vec<_>>() {
            let combination = subtypes.combination.as_ref();
            let combination = combination.and_then(|written| self.combination(scope, written));
            let total_over = subtypes.total_over.iter();
            let total_over: Box<_> = total_over.filter_map(|&n| self.entity(scope, n)).collect();
            self.dictionary.entities[entity.0 as usize].is_abstract |= subtypes.is_abstract;
            let rules = &mut self.rules.entities[entity.0 as usize];
            rules.combinations.extend(combination);
            rules
                .total_over
                .extend((!total_over.is_empty()).then_some(total_over));
        }
    }

    fn combination(&self, scope: ScopeIndex, written: &ast::Combination) -> Option<Combination> {
        let all = |operands: &[ast::Combination]| {
            operands
                .iter()
                .filter_map(|operand| self.combination(scope, operand))
                .collect()
        };
        Some(match written {
            ast::Combination::Entity(name) => Combination::Entity(self.entity(scope, *name)?),
            ast::Combination::OneOf(operands) => Combination::OneOf(all(operands)),
            ast::Combination::And(operands) => Combination::And(all(operands)),
            ast::Combination::AndOr(operands) => Combination::AndOr(all(operands)),
        })
    }
}
