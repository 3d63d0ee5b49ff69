//! Units, placements, materials, and assemblies in several files.
#![cfg(feature = "cli")]

mod files;
mod materials;
mod matrices;

use part21::Model;

/// The contexts `#20` in millimetres, `#21` in inches and `#22` without units, the origin `#31`,
/// and the directions `#32` (x), `#33` (y), `#34` (z) and `#35` (-y).
const START: &str = "
    #1=APPLICATION_CONTEXT(''); #2=PRODUCT_CONTEXT('',#1,''); #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'');
    #10=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.)); #11=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
    #12=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.)); #13=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),#12);
    #14=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.); #15=(CONVERSION_BASED_UNIT('INCH',#13)LENGTH_UNIT()NAMED_UNIT(#14));
    #20=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#10,#11))REPRESENTATION_CONTEXT('',''));
    #21=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#11,#15))REPRESENTATION_CONTEXT('',''));
    #22=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);
    #30=CARTESIAN_POINT('',(0.,0.,0.)); #31=AXIS2_PLACEMENT_3D('',#30,$,$);
    #32=DIRECTION('',(1.,0.,0.)); #33=DIRECTION('',(0.,2.,0.)); #34=DIRECTION('',(0.,0.,1.)); #35=DIRECTION('',(0.,-1.,0.));";

fn file(data: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');\
         FILE_NAME('','2024-01-01T00:00:00',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\
         ENDSEC;DATA;{START}\n{data}\nENDSEC;END-ISO-10303-21;"
    )
}

fn model(data: &str) -> Model<'static> {
    part21::parse(file(data).leak().as_bytes()).unwrap()
}

/// The definition `#N0`, with its shape `#N1` and the representation `#N2`.
fn product(n: u32, name: &str, items: &str, context: &str) -> String {
    format!(
        "#{n}8=PRODUCT('{name}','{name}',$,(#2)); #{n}9=PRODUCT_DEFINITION_FORMATION('',$,#{n}8);
         #{n}0=PRODUCT_DEFINITION('',$,#{n}9,#3); #{n}1=PRODUCT_DEFINITION_SHAPE('',$,#{n}0);
         #{n}2=SHAPE_REPRESENTATION('',({items}),{context}); #{n}3=SHAPE_DEFINITION_REPRESENTATION(#{n}1,#{n}2);"
    )
}

/// The placement `#N0`.
fn frame(n: u32, [x, y, z]: [i32; 3], axes: &str) -> String {
    format!(
        "#{n}1=CARTESIAN_POINT('',({x}.,{y}.,{z}.)); #{n}0=AXIS2_PLACEMENT_3D('',#{n}1,{axes});"
    )
}

/// The usage `#N0` of one product in another, placed by a relationship between `ends`.
fn usage(n: u32, assembly: u32, part: u32, ends: &str, items: &str) -> String {
    format!(
        "#{n}0=NAUO('','',$,#{assembly}0,#{part}0,$); #{n}1=PRODUCT_DEFINITION_SHAPE('',$,#{n}0);
         #{n}2=ITEM_DEFINED_TRANSFORMATION('',$,{items}); #{n}4=CDSR(#{n}3,#{n}1);
         #{n}3=(REPRESENTATION_RELATIONSHIP('',$,{ends})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{n}2)SHAPE_REPRESENTATION_RELATIONSHIP());"
    )
}

fn run(arguments: &[&str]) -> (i32, String, String) {
    let p21 = std::process::Command::new(env!("CARGO_BIN_EXE_p21"))
        .args(arguments)
        .output()
        .unwrap();
    let [out, err] = [p21.stdout, p21.stderr].map(|it| String::from_utf8(it).unwrap());
    (p21.status.code().unwrap(), out, err)
}

const MANUAL: &str = include_str!("../../docs/cad.md");

#[test]
fn the_manual_shows_real_output() {
    let examples: Vec<_> = MANUAL.split("$ p21 ").skip(1).collect();
    assert_eq!(examples.len(), 4);
    for example in examples {
        let (command, shown) = example
            .split("```")
            .next()
            .unwrap()
            .split_once('\n')
            .unwrap();
        let arguments: Vec<_> = command.split(' ').collect();
        assert_eq!(run(&arguments), (0, shown.into(), String::new()));
    }
}
