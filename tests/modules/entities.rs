//! Typed views and builders, built in and declared with `entities!`.

use part21::mim::{self, SiUnitName};
use part21::{ErrorKind, IntoRecord, Param};

use crate::support::*;

#[test]
fn views_see_subtypes_short_names_and_complex_instances() {
    let model = model(
        "#11=GROUP('plain',$); #12=CLASS('subtype',$); #13=(CLASS()GROUP('complex',$)LANGUAGE());
         #14=CHARACTERIZED_CLASS('first supertype',$,'second supertype',$); #15=APGRAS(#12,(#6));",
    );
    let names: Vec<_> = model
        .all::<mim::Group>()
        .map(|it| it.name().unwrap())
        .collect();
    assert_eq!(names, ["plain", "subtype", "complex", "second supertype"]);
    let assignment = model.all::<mim::AppliedGroupAssignment>().next().unwrap();
    assert_eq!(
        assignment.assigned_group().unwrap().name().unwrap(),
        "subtype"
    );
    assert!(model.instance(11).unwrap().cast::<mim::Class>().is_none());
}

#[test]
fn the_short_names_of_the_modules_are_known() {
    for (short, long) in [
        ("APGRAS", "APPLIED_GROUP_ASSIGNMENT"),
        ("APIDAS", "APPLIED_IDENTIFICATION_ASSIGNMENT"),
        ("CORO", "CARDINALITY_OF_RELATING_CLASS"),
        ("CORC", "CARDINALITY_OF_RELATED_CLASS"),
        ("APAPAS", "APPLIED_APPROVAL_ASSIGNMENT"),
        ("AACA", "APPLIED_ATTRIBUTE_CLASSIFICATION_ASSIGNMENT"),
        ("APCLAS", "APPLIED_CLASSIFICATION_ASSIGNMENT"),
        ("APDCRF", "APPLIED_DOCUMENT_REFERENCE"),
        ("ADUCA", "APPLIED_DOCUMENT_USAGE_CONSTRAINT_ASSIGNMENT"),
        ("ATLNAS", "ATTRIBUTE_LANGUAGE_ASSIGNMENT"),
        ("MLAA", "MULTI_LANGUAGE_ATTRIBUTE_ASSIGNMENT"),
    ] {
        assert_eq!(
            model(&format!("#11={short}();"))
                .instance(11)
                .unwrap()
                .type_name(),
            long
        );
    }
}

#[test]
fn an_error_names_instance_attribute_expectation_and_finding() {
    let model = model(
        "#11=GROUP_RELATIONSHIP($,1.5,#4,#12); #12=WIDGET(); #13=GROUP('short');
         #14=DIRECTION('',(1.,'x'));",
    );
    let view = model.all::<mim::GroupRelationship>().next().unwrap();
    let direction = model.all::<mim::Direction>().next().unwrap();
    let errors = [
        view.name().unwrap_err(),
        view.description().unwrap_err(),
        view.relating_group().unwrap_err(),
        view.related_group().unwrap_err(),
        model
            .all::<mim::Group>()
            .next()
            .unwrap()
            .description()
            .unwrap_err(),
        direction.direction_ratios().unwrap().to_vec().unwrap_err(),
    ];
    assert!(
        errors
            .iter()
            .all(|it| it.kind() == ErrorKind::InvalidInstance)
    );
    assert_eq!(
        errors.map(|it| it.to_string()),
        [
            "#11 GROUP_RELATIONSHIP, `name`: expected a string, found $",
            "#11 GROUP_RELATIONSHIP, `description`: expected a string, found 1.5",
            "#11 GROUP_RELATIONSHIP, `relating_group`: expected group, found #4 PRODUCT",
            "#11 GROUP_RELATIONSHIP, `related_group`: expected group, found #12 WIDGET, whose type is known only if its schema is bound",
            "#13 GROUP, `description`: expected a value, found too few parameters",
            "#14 DIRECTION, `direction_ratios`: expected a real, found 'x'",
        ]
    );
}

#[test]
fn builders_write_parameters_in_order_with_derived_values_and_complex_parts() {
    let mut model = model("");
    let metre = mim::SiUnit::builder()
        .name(SiUnitName::Metre)
        .with(mim::LengthUnit::builder());
    let metre = model.add(metre).unwrap();
    let mut item = mim::MeasureRepresentationItem::builder()
        .unit_component(metre)
        .name("width");
    model
        .add(item.value_component(mim::MeasureValue::LengthMeasure(2.0)))
        .unwrap();
    assert_added(
        &model,
        "#11=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));
         #12=MEASURE_REPRESENTATION_ITEM('width',LENGTH_MEASURE(2.),#11);",
    );
    let item = model.all::<mim::MeasureWithUnit>().next().unwrap();
    assert!(matches!(
        item.value_component(),
        Ok(mim::MeasureValue::LengthMeasure(2.0))
    ));
}

#[test]
fn builders_refuse_what_the_entity_forbids() {
    let refusal =
        |builder: part21::Result<_>| builder.map(drop::<part21::Record>).unwrap_err().to_string();
    let assignment = || mim::AppliedGroupAssignment::builder().assigned_group(id(1));
    assert_eq!(
        refusal(mim::Group::builder().into_record()),
        "`name` of group is required"
    );
    assert!(refusal(assignment().items([id(2), id(2)]).into_record()).ends_with("holds #2 twice"));
    assert!(refusal(assignment().items(Param::List(vec![])).into_record()).ends_with("at least 1"));
    assert!(
        refusal(
            mim::GroupAssignment::builder()
                .assigned_group(id(1))
                .into_record()
        )
        .contains("abstract")
    );
    assert!(refusal(mim::SiUnit::builder().dimensions(id(1)).into_record()).contains("derived"));
    let mut spent = mim::Group::builder().name("a");
    drop(spent.description("b"));
    assert!(refusal(spent.into_record()).contains("spent"));
}

part21::entities! {
    static FLEET = "fleet";

    enum Brake("brake") { Drum = "DRUM", Disc = "DISC" }
    type Tonnes("tonnes") { REAL }
    select Rating("rating") { Tonnes, Plate: mim::Document }
    entity Bogie("bogie", "BG"): mim::Group {
        spacings: LIST [1:?] OF LIST [2:2] OF REAL;
        brake: OPTIONAL ENUMERATION Brake;
        r#type: Rating;
    }
    entity SteeredBogie("steered_bogie"): Bogie { lock: LOGICAL; }
}

#[test]
fn entities_of_another_crate_are_read_and_written() {
    let mut model = model("#11=BG('short',$,((1.,2.)),$,TONNES(9.));");
    let mut steered = SteeredBogie::builder()
        .name("rear")
        .spacings([[1.0, 2.0]])
        .brake(Brake::Disc);
    model
        .add(
            steered
                .r#type(Rating::Tonnes(18.0))
                .lock(mim::Logical::Unknown),
        )
        .unwrap();
    assert_eq!(
        model.instance(12).unwrap().to_string(),
        "#12=STEERED_BOGIE('rear',$,((1.,2.)),.DISC.,TONNES(18.),.U.);"
    );
    let short = model.all::<Bogie>().next().unwrap();
    assert_eq!(
        (&*short.name().unwrap(), short.brake().unwrap()),
        ("short", None)
    );
    assert!(matches!(short.r#type(), Ok(Rating::Tonnes(9.0))));
    assert_eq!(
        model.all::<SteeredBogie>().next().unwrap().brake().unwrap(),
        Some(Brake::Disc)
    );

    assert_eq!(model.all::<mim::Group>().count(), 0);
    model.set_schema(&FLEET.schema());
    assert_eq!(
        (
            model.all::<mim::Group>().count(),
            model.all::<Bogie>().count()
        ),
        (2, 2)
    );
    assert_eq!(model.all::<mim::Product>().count(), 2);
}

#[test]
fn geometry_is_walked_from_solids_to_points() -> part21::Result<()> {
    let model = part21::open("test-data/trailer.stp")?;
    let frame = model.all::<mim::ManifoldSolidBrep>().next().unwrap();
    let faces = frame.outer()?.cfs_faces()?.to_vec()?;
    let outline: mim::PolyLoop = faces[0].bounds()?.to_vec()?[0].bound()?.cast().unwrap();
    let corner = outline.polygon()?.to_vec()?[0].coordinates()?.to_vec()?;
    assert_eq!((faces.len(), corner), (6, vec![-1300.0, -650.0, -50.0]));
    Ok(())
}

#[test]
fn views_are_keys_and_convert_to_instance_numbers() -> part21::Result<()> {
    let model = part21::open("test-data/bracket.stp")?;
    let points = model.all::<mim::CartesianPoint>();
    #[allow(clippy::mutable_key_type)] // A model builds its indexes lazily; the hash ignores them.
    let keys: std::collections::HashSet<_> = points.clone().chain(points).collect();
    let point = model.instance(23)?.cast::<mim::CartesianPoint>().unwrap();
    assert_eq!((keys.len(), keys.contains(&point)), (4, true));
    assert_eq!(model.instance(point)?.id().get(), 23);

    let coordinates = point.coordinates()?;
    assert_eq!(coordinates.get(0).transpose()?, Some(40.0));
    assert!(coordinates.get(3).is_none());
    assert_eq!((&coordinates).into_iter().count(), 3);
    Ok(())
}

#[test]
fn a_view_of_a_stream_says_why_it_cannot_follow_a_reference() -> part21::Result<()> {
    let text = b"ISO-10303-21;DATA;#1=VERTEX_POINT('',#2);#2=POINT('');ENDSEC;END-ISO-10303-21;";
    let mut stream = part21::Reader::new().stream(&text[..])?;
    let vertex: mim::VertexPoint = stream.next_instance()?.unwrap().cast().unwrap();
    let error = vertex.vertex_geometry().unwrap_err().to_string();
    assert!(
        error.ends_with("#2, which a stream does not resolve"),
        "{error}"
    );
    Ok(())
}
