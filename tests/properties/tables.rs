//! Tables of properties, as spreadsheets save them.

use part21::arm::{self, AssignedProperty, PropertyValue};

use crate::support::*;

/// Each property as `item name=value`, with a text in quotes, and the warnings.
fn read(table: impl AsRef<[u8]>) -> Result<(String, Vec<String>), Vec<String>> {
    let messages = |all: &[part21::Diagnostic]| all.iter().map(|it| it.message().into()).collect();
    let mut model = model("");
    let added = match arm::add_property_table(&mut model, table.as_ref()) {
        Ok(added) => added,
        Err(error) => {
            assert_eq!(model.len(), 10, "a table that fails adds nothing");
            return Err(messages(error.diagnostics()));
        }
    };
    let line = |property: AssignedProperty| {
        let (item, value) = (property.described_element(), property.values().next());
        let value = match value.unwrap() {
            it if matches!(it.value(), PropertyValue::Text(_)) => format!("'{it}'"),
            it => it.to_string(),
        };
        format!("{} {}={value}", item.unwrap(), property.name())
    };
    let lines: Vec<_> = clean(AssignedProperty::all(&model))
        .into_iter()
        .map(line)
        .collect();
    Ok((lines.join("; "), messages(added.warnings())))
}

const EXPECTED: &str = "#6 mass=1.25 kg; #6 supplier='Räder GmbH'; #9 mass=1200.5 kg";

#[test]
fn every_way_of_saving_a_table_gives_the_same_properties() {
    for table in [
        "item,mass (kg),supplier\nAX,1.25,Räder GmbH\nTR,1200.5,\n",
        "\u{FEFF}Part;mass (kg);supplier\r\nAX;1,25;Räder GmbH\r\nTR;1.200,5\r\n",
        "Teil\tmass [kg]\tsupplier\raxle\t1,25\tRäder GmbH\r#9\t1\u{A0}200,5",
        "sep=|\nitem|mass|supplier\nAX|1.25 kg|Räder GmbH\nTR|1'200.5kg|",
        "item,\"mass\n(kg)\",supplier\n\"AX\",\"1,25\",\"Räder GmbH\"\nTR,\"1200,5\",\"\"",
        "Masses, by part, 2024;;\n\n;;\nitem; mass (kg); supplier\n\n AX ; 1,25 ;Räder GmbH\n;;\nTR;1200,5;;;\n\n",
        ",,,\n,item,mass (kg),supplier\n,AX,1.25,Räder GmbH\n,item,mass (kg),supplier\n,TR,\"1,200.50\"",
        "ITEM,mass（KG）,supplier\nAX,１．２５,Räder GmbH\nTR,1200.5",
        ",mass (kg),supplier\nAX,1.25 kg,Räder GmbH\nTR,1.2005E+03,\n\x1A",
    ] {
        assert_eq!(read(table), Ok((EXPECTED.into(), vec![])), "{table}");
    }
}

#[test]
fn utf_16_is_read_and_a_code_page_is_read_with_a_warning() {
    let table = "item\tmass (kg)\tsupplier\nAX\t1.25\tRäder GmbH\nTR\t1200.5\n";
    let units = || {
        format!("\u{FEFF}{table}")
            .encode_utf16()
            .collect::<Vec<_>>()
    };
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = units().into_iter().flat_map(order).collect();
        assert_eq!(read(&bytes), Ok((EXPECTED.into(), vec![])));
        assert_eq!(read(&bytes[2..]), Ok((EXPECTED.into(), vec![])));
    }
    let (properties, warnings) =
        read(table.chars().map(|it| it as u8).collect::<Vec<_>>()).unwrap();
    assert_eq!(properties, EXPECTED);
    assert!(warnings[0].contains("windows-1252, as in `Räder GmbH`"));
}

#[test]
fn three_digits_after_a_mark_are_read_only_where_the_table_resolves_the_ambiguity() {
    for (rows, expected) in [
        (";m (kg)\nAX;1,250", Some("1.25")),
        (",m (kg)\nAX,1.250", Some("1.25")),
        ("\tm (kg)\nAX\t1.250\nTR\t0.125", Some("1.25")),
        (";m (kg)\nAX;1.250\nTR;2.000,5", Some("1250")),
        (",m (kg)\nAX,\"1,250\"\nTR,\"2,000.5\"", Some("1250")),
        (";m (kg)\nAX;1.250", None),
        (";m (kg)\nAX;1.250\nTR;4,5", None),
        (",m (kg)\nAX,\"1,250\"", None),
        ("\tm (kg)\nAX\t1,250", None),
    ] {
        match (read(format!("item{rows}")), expected) {
            (Ok((all, _)), Some(it)) => assert!(all.starts_with(&format!("#6 m={it} kg")), "{all}"),
            (Err(errors), None) => assert!(errors[0].starts_with("cell B2: `1"), "{errors:?}"),
            (outcome, _) => panic!("{rows}: {outcome:?}"),
        }
    }
}

#[test]
fn codes_stay_text() {
    let table =
        "item,steel,batch (text),bin,count\nAX,1.0570,12,007,3\nTR,S355,1.50,\"=\"\"08\"\"\",2.5";
    let expected = "#6 steel='1.0570'; #6 batch='12'; #6 bin='007'; #6 count=3; \
                    #9 steel='S355'; #9 batch='1.50'; #9 bin='08'; #9 count=2.5";
    assert_eq!(read(table), Ok((expected.into(), vec![])));
}

#[test]
fn every_faulty_cell_is_named_as_a_spreadsheet_numbers_it() {
    let table =
        "Title\n\nitem,mass (kg),note\nAXX,1,\"two\nlines\"\n\nAX,heavy,#N/A,x\n,2\nTR,5 mm";
    let expected = [
        "cell A4: there is no product `AXX`",
        "cell B6: expected a number in kg, found `heavy`",
        "cell C6: the spreadsheet has the error #N/A here",
        "cell D6: `x` is in a column without a header",
        "cell A7: the row has values, but no item",
        "cell B8: expected a number in kg, found one in mm",
    ];
    assert_eq!(read(table).unwrap_err(), expected);
}

#[test]
fn what_is_no_table_is_refused_with_the_cause() {
    for (table, expected) in [
        (&b"\n"[..], "is empty"),
        (b"AX,1.25\nTR,4", "needs a header"),
        (b"AX,Acme\nTR,Bolt", "needs a header"),
        (b"item,mass (kg)\n", "no value below row 1"),
        (b"item,note\nAX,\"open\nTR,b\n", "cell B2: its quote"),
        (b"PK\x03\x04....", "workbook"),
        (b"\x01\x00\x00\x02", "not text"),
        (b"\xEF\xBB\xBFitem,a\nAX,R\xE4der", "line 2"),
    ] {
        let errors = read(table).unwrap_err();
        assert!(errors[0].contains(expected), "{errors:?}");
    }
}

#[test]
fn what_may_be_a_mistake_gets_a_warning() {
    let (properties, warnings) =
        read("Exported:,today\nitem,price (EUR),size\nAX,5,3 kgs\nAX,6,\n").unwrap();
    assert_eq!(
        properties,
        "#6 price (EUR)=5; #6 size='3 kgs'; #6 price (EUR)=6"
    );
    let expected = [
        "row 1 is left out, as the header is in row 2",
        "cell B3: `EUR` in the header is not a known unit, so it is part of the name",
        "cell C3: `kgs` is not a known unit, so the value is a text",
        "cell B4: #6 already has `price (EUR)`, and gets another",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn a_value_that_the_schema_lacks_rolls_back_the_earlier_rows() {
    let mut model = load(file_of("PDM_SCHEMA", PRODUCTS));
    let table = b"item,mass (kg)\nAX,1\nTR,2 .. 3";
    let error = arm::add_property_table(&mut model, table).unwrap_err();
    assert!(
        error.to_string().contains("cell B3: cannot write"),
        "{error}"
    );
    assert_eq!(model.len(), 10);
}
