//! Resolves inheritance: from a part down to its solids, shells and faces, and back up.

use foldhash::HashMap;

use super::look::{Appearance, Look, LookId, Looks};
use crate::arm::AssemblyTree;
use crate::arm::occurrence::shapes::{is_body, mapped_shape};
use crate::arm::reading::Reading;
use crate::schema::NameKey;
use crate::{Instance, InstanceId};

/// An entity, and an attribute of it.
type Attribute = (NameKey, NameKey);

const fn attribute(entity: &str, name: &str) -> Attribute {
    (NameKey::of(entity), NameKey::of(name))
}

/// The attributes through which an item contains others.
const CONTENTS: [Attribute; 13] = [
    attribute("representation", "items"),
    attribute("manifold_solid_brep", "outer"),
    attribute("brep_with_voids", "voids"),
    attribute("shell_based_surface_model", "sbsm_boundary"),
    attribute("face_based_surface_model", "fbsm_faces"),
    attribute("connected_face_set", "cfs_faces"),
    attribute("oriented_closed_shell", "closed_shell_element"),
    attribute("oriented_open_shell", "open_shell_element"),
    attribute("oriented_face", "face_element"),
    attribute("geometric_set", "elements"),
    attribute("tessellated_solid", "items"),
    attribute("tessellated_shell", "items"),
    attribute("tessellated_geometric_set", "children"),
];

/// The attributes that link a tessellated item to the exact item whose style it inherits.
const EXACT: [Attribute; 3] = [
    attribute("tessellated_face", "geometric_link"),
    attribute("tessellated_solid", "geometric_link"),
    attribute("tessellated_shell", "topological_link"),
];

/// How a part looks.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct PartStyle {
    /// Its product definition.
    pub instance: InstanceId,
    /// Its name for display.
    pub name: String,
    /// The appearance of its visible bodies if they all look alike, or else that of its shape.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub appearance: Appearance,
    /// Its solids and shells.
    pub bodies: Vec<BodyStyle>,
}

/// How a solid or a shell looks.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct BodyStyle {
    /// The item of the part's shape.
    pub instance: InstanceId,
    /// The appearance of its faces if they all look alike, or else its own or inherited one.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub appearance: Appearance,
    /// The faces whose appearance differs from the body's.
    pub faces: Vec<FaceStyle>,
}

/// How a face looks.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct FaceStyle {
    /// The face, exact or tessellated.
    pub instance: InstanceId,
    /// Its own or inherited appearance.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub appearance: Appearance,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    /// A product definition, a representation or a mapped item.
    Holder,
    Body,
    Shell,
    Face,
    /// A curve, a point or a placement.
    Other,
}

impl Role {
    fn is_surface(self) -> bool {
        matches!(self, Self::Body | Self::Shell | Self::Face)
    }
}

/// How the surfaces in a container look.
#[derive(Clone, Copy)]
enum Contents {
    Empty,
    Alike(LookId),
    Mixed,
}

impl Contents {
    fn add(&mut self, new: LookId, looks: &Looks) {
        *self = match *self {
            Self::Empty => Self::Alike(new),
            Self::Alike(look)
                if look == new || looks[look].appearance(true) == looks[new].appearance(true) =>
            {
                *self
            }
            _ => Self::Mixed,
        };
    }
}

#[derive(Clone, Debug)]
struct Item {
    instance: InstanceId,
    container: Option<usize>,
    role: Role,
    look: LookId,
}

/// The items of all shapes, each after its container.
#[derive(Clone, Debug, Default)]
pub(super) struct Items {
    pub(super) looks: Looks,
    all: Vec<Item>,
    /// The last index of each instance in `all`. If both a part and its assembly list an item, that
    /// is the part's entry.
    indexes: HashMap<InstanceId, usize>,
    /// The styles of the representations that each definition names as its shape.
    stated: HashMap<InstanceId, LookId>,
}

impl Items {
    /// The look of an item, and whether it shows surfaces.
    pub(super) fn look(&self, item: InstanceId) -> Option<(Look, bool)> {
        let item = &self.all[*self.indexes.get(&item)?];
        Some((self.looks[item.look], item.role != Role::Other))
    }

    /// The look that an assembly's components inherit from it.
    pub(super) fn stated_look(&self, definition: InstanceId) -> Look {
        self.looks[self.stated.get(&definition).copied().unwrap_or_default()]
    }

    /// An item, and then all that contain it.
    pub(super) fn containers(&self, item: InstanceId) -> impl Iterator<Item = InstanceId> {
        let first = self
            .indexes
            .get(&item)
            .and_then(|&it| self.all[it].container);
        let indexes = std::iter::successors(first, |&it| self.all[it].container);
        std::iter::once(item).chain(indexes.map(|it| self.all[it].instance))
    }

    /// Resolves the looks of all parts. `own` has, for each slot, the look of that instance's own
    /// styles.
    pub(super) fn gather<'m>(
        &mut self,
        reading: &mut Reading<'m>,
        tree: &AssemblyTree<'m>,
        own: &[LookId],
    ) -> Vec<PartStyle> {
        let mut parts = Vec::new();
        for node in reading.allowance.bound(tree.nodes()) {
            let start = self.all.len();
            self.add_with_inherited_looks(reading, node.instance(), own);
            self.adopt_shared_looks(start);
            if node.is_part() {
                reading.allowance.spend(node.label().len());
                let part = PartStyle {
                    instance: node.instance().id(),
                    name: node.label().into(),
                    appearance: self.looks[self.all[start].look].appearance(true),
                    bodies: self.bodies(start),
                };
                parts.push((node.instance().slot(), part));
            }
        }
        parts.sort_by_key(|it| it.0);
        parts.into_iter().map(|it| it.1).collect()
    }

    /// Adds a definition and all that its shape contains, depth first.
    fn add_with_inherited_looks<'m>(
        &mut self,
        reading: &mut Reading<'m>,
        definition: Instance<'m>,
        own: &[LookId],
    ) {
        let own = |it: Instance<'_>| own[it.slot() as usize].stated();
        let stated = reading.stated_shapes(definition);
        let looks = stated.iter().filter_map(|&it| own(it));
        let look = looks.fold(LookId::default(), |above, it| self.looks.over(above, it));
        self.stated.insert(definition.id(), look);
        let start = self.push(definition, None, Role::Holder, look);
        let shapes = reading.with_related(stated).into_iter().rev();
        let mut pending: Vec<_> = shapes.map(|it| (it, start)).collect();
        while let Some((item, container)) = pending.pop() {
            let is_repeated = self.indexes.get(&item.id()).is_some_and(|&it| it >= start);
            if is_repeated || reading.allowance.is_overdrawn() {
                continue;
            }
            reading
                .allowance
                .spend(size_of::<Item>() + size_of::<Look>());
            let role = role(item, self.all[container].role);
            let of_exact = || targets(item, &EXACT).find_map(own);
            let look = own(item).or_else(of_exact).unwrap_or_default();
            let look = self.looks.over(look, self.all[container].look);
            let index = self.push(item, Some(container), role, look);
            let from = pending.len();
            pending.extend(targets(item, &CONTENTS).map(|it| (it, index)));
            // A mapped shape that belongs to a product is a component, with styles of its own.
            let mapped = mapped_shape(item).ok().flatten();
            if let Some(shape) = mapped.filter(|&it| reading.owners(it).is_empty()) {
                let shapes = reading.with_related(vec![shape]);
                pending.extend(shapes.into_iter().map(|it| (it, index)));
            }
            reading.allowance.spend(pending.len() - from);
            pending[from..].reverse();
            if !item.is_known() && !item.is_complex() {
                let fault = "may have faces with styles; its schema must be bound to tell";
                reading.warn(item, fault);
            }
        }
    }

    fn push(
        &mut self,
        of: Instance<'_>,
        container: Option<usize>,
        role: Role,
        look: LookId,
    ) -> usize {
        self.indexes.insert(of.id(), self.all.len());
        self.all.push(Item {
            instance: of.id(),
            container,
            role,
            look,
        });
        self.all.len() - 1
    }

    /// Gives a container the look that all its surfaces share. Many exporters colour each face,
    /// and never the solid. Hidden surfaces count only where none is shown.
    fn adopt_shared_looks(&mut self, start: usize) {
        let mut contents = vec![[Contents::Empty; 2]; self.all.len() - start];
        for (at, item) in self.all[start..].iter_mut().enumerate().rev() {
            match contents[at] {
                [Contents::Alike(look), _] | [Contents::Empty, Contents::Alike(look)] => {
                    item.look = look;
                }
                [Contents::Empty, Contents::Empty] if !item.role.is_surface() => continue,
                _ => {}
            }
            if let Some(container) = item.container {
                let is_hidden = self.looks[item.look].is_hidden;
                contents[container - start][usize::from(is_hidden)].add(item.look, &self.looks);
            }
        }
    }

    fn bodies(&self, start: usize) -> Vec<BodyStyle> {
        let mut bodies = Vec::<BodyStyle>::new();
        for item in &self.all[start..] {
            let (instance, appearance) = (item.instance, self.looks[item.look].appearance(true));
            match (item.role, bodies.last_mut()) {
                (Role::Body, _) => bodies.push(BodyStyle {
                    instance,
                    appearance,
                    faces: Vec::new(),
                }),
                (Role::Face, Some(body)) if body.appearance != appearance => {
                    body.faces.push(FaceStyle {
                        instance,
                        appearance,
                    });
                }
                _ => {}
            }
        }
        bodies
    }
}

fn role(item: Instance<'_>, container: Role) -> Role {
    const FACES: [NameKey; 2] = [NameKey::of("face"), NameKey::of("tessellated_face")];
    const HOLDERS: [NameKey; 2] = [NameKey::of("representation"), NameKey::of("mapped_item")];
    match container.is_surface() {
        true if FACES.iter().any(|&it| item.is(it)) => Role::Face,
        true if is_body(item) => Role::Shell,
        // A face by itself is a body of its part.
        false if is_body(item) || FACES.iter().any(|&it| item.is(it)) => Role::Body,
        false if HOLDERS.iter().any(|&it| item.is(it)) => Role::Holder,
        _ => Role::Other,
    }
}

/// The instances that these attributes refer to. The load has already reported dangling references.
fn targets<'m>(item: Instance<'m>, attributes: &[Attribute]) -> impl Iterator<Item = Instance<'m>> {
    let values = attributes.iter();
    let values = values.filter_map(move |&(entity, name)| item.attribute_value(entity, name));
    values.flat_map(|value| {
        let elements = value.as_list().into_iter().flatten();
        let elements = elements.filter_map(|it| it.as_instance());
        value.as_instance().into_iter().chain(elements)
    })
}
