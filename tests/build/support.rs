//! Builders of small test files, and helpers to inspect the results.

use std::path::Path;

use part21::{Model, Reader};

pub const IDENTITY: [f64; 12] = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0.];

pub fn read(text: &str) -> Model<'static> {
    Reader::new().recover().read(text.as_bytes()).unwrap()
}

pub fn text(model: &Model<'_>) -> String {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// A file with contexts, an origin (`#6`) and a style (`#8`), all below 10, before its `records`.
pub fn file(records: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('a','',(''),(''),'','','');
        FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;
        #1=APPLICATION_CONTEXT('design');#3=PRODUCT_CONTEXT('',#1,'mechanical');
        #4=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
        #5=GEOMETRIC_REPRESENTATION_CONTEXT('','3D',3);
        #6=AXIS2_PLACEMENT_3D('',#7,$,$);#7=CARTESIAN_POINT('',(0.,0.,0.));
        #8=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));
        {records}ENDSEC;END-ISO-10303-21;"
    )
}

/// The product `#n0`, its definition `#n2`, and its shape `#n5` with the origin and more `items`.
pub fn product(n: usize, name: &str, items: &str) -> String {
    format!(
        "#{n}0=PRODUCT('','{name}',$,(#3));#{n}1=PRODUCT_DEFINITION_FORMATION('',$,#{n}0);
        #{n}2=PRODUCT_DEFINITION('',$,#{n}1,#4);#{n}3=PRODUCT_DEFINITION_SHAPE('',$,#{n}2);
        #{n}4=SHAPE_DEFINITION_REPRESENTATION(#{n}3,#{n}5);
        #{n}5=SHAPE_REPRESENTATION('',(#6{items}),#5);\n"
    )
}

/// A product with the solid `#n6`, styled by `#n7`.
pub fn part(n: usize, name: &str, items: &str) -> String {
    let solid = format!("#{n}6=MANIFOLD_SOLID_BREP('',$);#{n}7=STYLED_ITEM('',(#8),#{n}6);\n");
    product(n, name, &format!(",#{n}6{items}")) + &solid
}

/// The usage `#n8` of the product `n`.
pub fn usage(assembly: usize, n: usize) -> String {
    format!("#{n}8=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#{assembly}2,#{n}2,$);\n")
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap();
    let names = entries.map(|it| it.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.collect();
    names.sort();
    names
}

pub fn ids_of(model: &Model<'_>, entity: &str) -> Vec<u64> {
    model.instances_of(entity).map(|it| it.id().get()).collect()
}
