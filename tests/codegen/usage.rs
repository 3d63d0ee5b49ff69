//! Reading and building through the generated code.

use part21::mim::Logical;
use part21::validate::Validator;
use part21::{Header, InstanceId, Model, Reader, Result, Schema};

use crate::{HOSTILE, hostile as h, site};

fn read(data: &str, schema: &Schema) -> Model<'static> {
    let text = format!("ISO-10303-21;DATA;{data}ENDSEC;END-ISO-10303-21;");
    Reader::new().schema(schema).read(text.as_bytes()).unwrap()
}

fn empty() -> Model<'static> {
    let mut model = Model::new(Header::new("HOSTILE"));
    model.set_schema(&h::SCHEMA.schema());
    model
}

fn first<'m, V: part21::mim::View<'m>>(model: &'m Model<'_>) -> V {
    model.all().next().unwrap()
}

/// Validates the whole model against the EXPRESS schema, and returns one record.
fn valid_record(model: &mut Model<'_>, id: InstanceId) -> Result<String> {
    model.set_schema(&Schema::open(HOSTILE)?);
    let report = Validator::new().validate(model)?;
    assert!(
        report.diagnostics().is_empty(),
        "{:?}",
        report.diagnostics()
    );
    Ok(model.instance(id)?.to_string())
}

#[test]
fn keywords_and_taken_methods_get_an_underscore() -> Result<()> {
    let mut model = empty();
    let id = model.add(h::Crate::builder().fn_(1).crate_(4).self_(6).type_(11))?;
    assert_eq!(
        valid_record(&mut model, id)?,
        "#1=CRATE(1,$,$,4,$,6,$,$,$,$,11);"
    );
    assert_eq!(first::<h::Crate>(&model).crate_()?, Some(4));

    let mut view = h::View::builder()
        .builder_(1)
        .with_(2)
        .instance_(3)
        .clone_(4)
        .into_(5);
    let id = model.add(view.id(6).base(7).wrap(8).draft(9).cast(10))?;
    let view = first::<h::View>(&model);
    let underscored = [
        view.builder_()?,
        view.with_()?,
        view.instance_()?,
        view.clone_()?,
        view.into_()?,
    ];
    assert_eq!(underscored, [1, 2, 3, 4, 5].map(Some));
    let plain = [
        view.id()?,
        view.base()?,
        view.wrap()?,
        view.draft()?,
        view.cast()?,
    ];
    assert_eq!(plain, [6, 7, 8, 9, 10].map(Some));
    assert_eq!(view.instance().id(), id);
    Ok(())
}

#[test]
fn names_that_collide_keep_their_own_attributes() -> Result<()> {
    let model = read("#1=FOO_BAR();#2=FOOBAR(1,2,3,4,5);", &h::SCHEMA.schema());
    assert_eq!(first::<h::FooBar_3>(&model).to_string(), "#1=FOO_BAR();");
    let it = first::<h::FooBar_2>(&model);
    let values = [
        it.foo_bar()?,
        it.foo_bar_foo_bar_2()?,
        it.foo_bar_foo_bar()?,
        it.x_dim()?,
    ];
    assert_eq!(values, [1, 2, 3, 4]);
    Ok(())
}

#[test]
fn each_kind_of_member_goes_through_a_select() -> Result<()> {
    for (member, text) in [
        (h::Result::F64(1.5), "F64(1.5)"),
        (h::Result::Enum(h::Enum::A1_2), "ENUM(.A1.)"),
        (h::Result::Copy(h::Enum::Self_), "COPY(.SELF_.)"),
        (h::Result::Self_(7), "SELF_(7)"),
        (h::Result::REAL_(true), "R_E_A_L(.T.)"),
        (h::Result::String("it's".into()), "STRING_('it''s')"),
    ] {
        let (mut model, expected) = (empty(), format!("{member:?}"));
        let id = model.add(h::Box::builder().result(member))?;
        assert_eq!(valid_record(&mut model, id)?, format!("#1=BOX({text});"));
        assert_eq!(format!("{:?}", first::<h::Box>(&model).result()?), expected);
    }
    let model = read("#1=L_I_S_T(\"0A\",.U.);", &h::SCHEMA.schema());
    assert_eq!(first::<h::LIST_>(&model).s()?, Logical::Unknown);
    Ok(())
}

#[test]
fn a_view_has_the_attributes_of_all_its_supertypes() -> Result<()> {
    let mut model = empty();
    let vehicle = || {
        h::Caravan::builder()
            .name("van")
            .load(h::Result::F64(2.0))
            .speed(80.0)
    };
    let caravan = || vehicle().dwelling_name("home").berths(4);
    let error = model.add(caravan()).unwrap_err();
    assert_eq!(error.to_string(), "`tag` of caravan is required");

    let id = model.add(caravan().tag("t"))?;
    assert_eq!(
        valid_record(&mut model, id)?,
        "#1=CARAVAN('t','van',F64(2.),80.,'home',$,4);"
    );
    let caravan = first::<h::Caravan>(&model);
    assert_eq!(
        [caravan.tag()?, caravan.name()?, caravan.dwelling_name()?],
        ["t", "van", "home"]
    );
    assert_eq!(first::<h::Dwelling>(&model).name()?, "home");
    Ok(())
}

#[test]
fn redeclared_attributes_keep_their_positions_and_their_encoding() -> Result<()> {
    let mut model = read(
        "#1=CAMPER('t','van',F64(2.),80.,'home',#2,4);#2=CARAVAN('t','a',F64(1.),1.,'b',$,2);
         #3=BOAT($,'ark',F64(9.),5.,40);",
        &h::SCHEMA.schema(),
    );
    let camper = first::<h::Camper>(&model);
    assert_eq!(camper.tows()?.berths()?, 2);
    assert!(matches!(camper.load()?, h::Result::F64(2.0)));
    assert_eq!(camper.speed()?, 80.0);
    let boat = first::<h::Boat>(&model);
    assert_eq!((boat.name()?, &*boat.vehicle_name()?), (40, "ark"));

    let mut tents = empty();
    let id = tents.add(h::Tent::builder().tag("t").poles(2))?;
    assert_eq!(valid_record(&mut tents, id)?, "#1=TENT('t',*,$,2);");
    assert!(
        model
            .add(h::Thing::builder())
            .unwrap_err()
            .to_string()
            .contains("abstract")
    );
    Ok(())
}

#[test]
fn types_may_hold_themselves() -> Result<()> {
    let model = read(
        "#1=KNOT(PINGS((#2,F64(1.),PINGS(()),#3)),((),(())),#3);#2=OK();
         #3=CARAVAN('t','a',F64(1.),1.,'b',$,2);",
        &h::SCHEMA.schema(),
    );
    let knot = first::<h::Knot>(&model);
    let h::Ping::Pings(pings) = knot.ping()? else {
        panic!("not a list");
    };
    assert!(matches!(
        pings.iter().collect::<Vec<_>>()[..],
        [
            Ok(h::Ping::Ok(_)),
            Ok(h::Ping::F64(1.0)),
            Ok(h::Ping::Pings(_)),
            Err(_)
        ]
    ));
    assert_eq!(knot.tree()?.to_vec()?[1].to_string(), "(())");
    assert!(matches!(knot.anything()?, h::Anything::Caravan(_)));
    Ok(())
}

#[test]
fn aggregates_keep_their_bounds_and_gaps() -> Result<()> {
    let mut model = empty();
    let grid = || {
        h::Grid::builder()
            .size(1)
            .cells([Some(1.0), None, Some(2.0)])
    };
    assert!(model.add(grid().cells([1.0])).is_err());
    assert!(model.add(grid().vast([1.0])).is_err());
    let id = model.add(grid().rows([[h::Enum::None]]))?;
    assert_eq!(
        valid_record(&mut model, id)?,
        "#1=GRID(1,(1.,$,2.),((.NONE.)),$);"
    );
    assert_eq!(
        first::<h::Grid>(&model).cells()?.to_vec()?,
        [Some(1.0), None, Some(2.0)]
    );
    Ok(())
}

#[test]
fn chosen_entities_read_subtypes_that_have_no_view() -> Result<()> {
    let model = read(
        "#1=SITE((#2,#3));#2=CAMPER('a','van',F64(2.),80.,'home',#3,4);#3=TENT('b',*,$,2);",
        &site::SCHEMA.schema(),
    );
    let pitches = first::<site::Site>(&model).pitches()?.to_vec()?;
    assert_eq!(pitches[0].name()?, "home");
    assert_eq!(pitches[0].neighbour()?.unwrap().tag()?.unwrap(), "b");
    assert_eq!(model.all::<site::Dwelling>().count(), 2);
    Ok(())
}
