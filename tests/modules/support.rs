//! A small file, and helpers that the tests of the modules share.

use std::fmt::Debug;

use part21::arm::{Definition, Found};
use part21::{Header, InstanceId, Model, Result, Writer, mim};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

/// An axle (`#6`) and a trailer (`#9`).
pub const PRODUCTS: &str = "
    #1=APPLICATION_CONTEXT('design');
    #2=PRODUCT_CONTEXT('',#1,'mechanical');
    #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
    #4=PRODUCT('AX','axle',$,(#2));
    #5=PRODUCT_DEFINITION_FORMATION('A',$,#4);
    #6=PRODUCT_DEFINITION('d',$,#5,#3);
    #7=PRODUCT('TR','trailer',$,(#2));
    #8=PRODUCT_DEFINITION_FORMATION('A',$,#7);
    #9=PRODUCT_DEFINITION('d',$,#8,#3);
    #10=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#4,#7));";

pub fn file_of(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','2024-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\n\
         ENDSEC;\nDATA;{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// A file with the products, and then these instances.
pub fn file(data: &str) -> String {
    file_of(AP242, &format!("{PRODUCTS}\n{data}"))
}

pub fn load(text: String) -> Model<'static> {
    part21::parse(text.leak().as_bytes()).unwrap()
}

pub fn model(data: &str) -> Model<'static> {
    load(file(data))
}

pub fn id(number: u64) -> InstanceId {
    number.into()
}

pub fn definition(model: &Model, number: u64) -> Definition {
    Definition::new(model.instance(number).unwrap()).unwrap()
}

/// The instances after the products are exactly these.
#[track_caller]
pub fn assert_added(model: &Model, expected: &str) {
    let added: Vec<String> = model
        .instances()
        .skip(10)
        .map(|it| it.to_string())
        .collect();
    let expected: Vec<&str> = expected.trim().lines().map(str::trim).collect();
    assert_eq!(added.join("\n"), expected.join("\n"));
}

/// The objects, which must have no errors or warnings.
#[track_caller]
pub fn clean<'m, T: Debug>(all: impl Iterator<Item = Result<Found<'m, T>>>) -> Vec<T> {
    let found: Vec<_> = all.map(Result::unwrap).collect();
    assert!(found.iter().all(|it| it.warnings().is_empty()), "{found:?}");
    found.into_iter().map(Found::into_object).collect()
}

pub type Out<'a> = Writer<&'a mut Vec<u8>>;

/// Streams a file that starts with the items `#1` to `#5`, and reads it back.
pub fn round_trip<T>(write: impl FnOnce(&mut Out) -> Result<T>) -> (Model<'static>, T) {
    let mut text = Vec::new();
    let mut writer = Writer::new(&mut text, Header::new(AP242)).unwrap();
    for _ in 0..5 {
        writer
            .add(mim::ApplicationContext::builder().application("item"))
            .unwrap();
    }
    let written = write(&mut writer).unwrap();
    writer.finish().unwrap();
    (load(String::from_utf8(text).unwrap()), written)
}

pub fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(10303);
    ProptestConfig {
        cases: 96,
        rng_seed,
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn text() -> BoxedStrategy<String> {
    "[a-z '\\\\#;é軸\n]{0,6}".boxed()
}

pub fn maybe() -> BoxedStrategy<Option<String>> {
    prop::option::of(text()).boxed()
}

pub fn items() -> BoxedStrategy<Vec<InstanceId>> {
    prop::sample::subsequence((1..=5).map(id).collect::<Vec<_>>(), 1..=5)
        .prop_shuffle()
        .boxed()
}

/// Calls a setter if there is a value.
pub trait Maybe: Sized {
    fn maybe<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<T> Maybe for T {}
