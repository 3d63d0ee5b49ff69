//! Which colour an item gets, and what hides it.

use part21::cad::Styles;

use crate::support::id;
use crate::{BLUE, GREEN, RED, numbers, styles};

/// The colours of the axle, its solid and its three faces.
fn colours(styles: &Styles) -> [Option<[f64; 3]>; 5] {
    [6, 30, 32, 33, 34].map(|it| styles.appearance(&[], id(it)).rgb)
}

#[test]
fn the_innermost_style_wins() {
    let styles = styles(
        "#70=STYLED_ITEM('',(#1020),#33); #71=STYLED_ITEM('',(#1000),#22);
        #72=STYLED_ITEM('',(#1010),#30);",
    );
    assert_eq!(colours(&styles), [GREEN, GREEN, GREEN, BLUE, GREEN]);
    let faces = &styles.parts[0].bodies[0].faces;
    assert_eq!((faces.len(), faces[0].instance), (1, id(33)));
    let listed = styles.colours.iter();
    let listed: Vec<_> = listed.map(|it| (Some(it.rgb), it.items[0].get())).collect();
    assert_eq!(listed, [(BLUE, 33), (RED, 22), (GREEN, 30)]);
}

#[test]
fn a_part_has_the_colour_that_all_its_faces_have() {
    let faces = "#70=STYLED_ITEM('',(#1020),#32); #71=STYLED_ITEM('',(#1020),#33);
        #73=STYLED_ITEM('',(#1000),#22);";
    assert_eq!(colours(&styles(faces)), [RED, RED, BLUE, BLUE, RED]);
    let all = format!("{faces} #72=STYLED_ITEM('',(#1020),#34);");
    assert_eq!(colours(&styles(&all)), [BLUE; 5]);
}

#[test]
fn an_overriding_style_wins_in_any_order_of_the_file() {
    let styles = styles(
        "#70=OVER_RIDING_STYLED_ITEM('',(#1020),#30,#71);
        #71=OVER_RIDING_STYLED_ITEM('',(#1010),#30,#72); #72=STYLED_ITEM('',(#1000),#30);
        #73=OVER_RIDING_STYLED_ITEM('a cycle',(#1000),#32,#73);",
    );
    assert_eq!(colours(&styles), [BLUE, BLUE, RED, BLUE, BLUE]);
}

#[test]
fn a_rendering_gives_the_colour_and_the_transparency() {
    let styles = styles(
        "#70=STYLED_ITEM('',(#71),#30);
        #71=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.),.NULL.,#77,#72,#78));
        #72=SURFACE_STYLE_USAGE(.POSITIVE.,#73); #73=SURFACE_SIDE_STYLE('',(#1003,#74,#79));
        #74=SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,#75,(#76));
        #75=COLOUR_RGB('',0.5,0.25,1.); #76=SURFACE_STYLE_TRANSPARENT(0.4);
        #77=SURFACE_STYLE_USAGE(.NEGATIVE.,#1012); #78=CURVE_STYLE('',$,$,#1026);
        #79=SURFACE_STYLE_BOUNDARY(#78); #80=STYLED_ITEM('',(#1000),#33);",
    );
    let [inherited, own] = [32, 33].map(|it| styles.appearance(&[], id(it)));
    assert_eq!(
        (inherited.rgb, inherited.transparency),
        (Some([0.5, 0.25, 1.0]), 0.4)
    );
    assert_eq!((own.rgb, own.transparency), (RED, 0.0));
    let curves = styles.colours.iter().filter(|it| it.kind == "curve");
    assert_eq!(curves.map(|it| Some(it.rgb)).collect::<Vec<_>>(), [BLUE]);
}

#[test]
fn the_colour_of_curves_is_not_that_of_faces() {
    let styles = styles(
        "#70=STYLED_ITEM('',(#71),#22); #71=PRESENTATION_STYLE_ASSIGNMENT((#72));
        #72=CURVE_STYLE('',$,$,#1006); #73=SHAPE_REPRESENTATION('',(#74),#19);
        #74=GEOMETRIC_CURVE_SET('',(#75)); #75=CURVE('');
        #76=SHAPE_REPRESENTATION_RELATIONSHIP('','',#73,#22);",
    );
    assert_eq!(colours(&styles), [None; 5]);
    assert_eq!(styles.appearance(&[], id(75)).rgb, RED);
}

#[test]
fn a_tessellated_face_has_the_style_of_its_exact_one() {
    let styles = styles(
        "#70=STYLED_ITEM('',(#1000),#33); #71=STYLED_ITEM('',(#1010),#74);
        #72=TESSELLATED_SHAPE_REPRESENTATION('',(#74),#19);
        #73=SHAPE_REPRESENTATION_RELATIONSHIP('','',#22,#72); #74=TESSELLATED_SOLID('',(#75,#76),$);
        #75=TRIANGULATED_FACE('',#77,0,(),#33,(),()); #76=TRIANGULATED_FACE('',#77,0,(),$,(),());
        #77=COORDINATES_LIST('',0,());",
    );
    assert_eq!(
        [75, 76].map(|it| styles.appearance(&[], id(it)).rgb),
        [RED, GREEN]
    );
}

#[test]
fn hidden_styles_and_layers_hide_their_items() {
    let data = "#70=STYLED_ITEM('',(#1000),#32); #71=INVISIBILITY((#70,#72));
        #72=PRESENTATION_LAYER_ASSIGNMENT('','',(#33)); #73=PRESENTATION_LAYER_ASSIGNMENT('',$,(#34));
        #74=DRAUGHTING_MODEL('view',(),#19); #75=CONTEXT_DEPENDENT_INVISIBILITY((#73),#74);";
    let some = styles(data);
    let visible =
        |styles: &Styles| [6, 32, 33, 34].map(|it| styles.appearance(&[], id(it)).visible);
    assert_eq!(visible(&some), [true, false, false, true]);
    assert_eq!(numbers(&some.hidden), [32, 33]);
    let layers: Vec<_> = some.layers.iter().map(|it| it.visible).collect();
    assert_eq!(layers, [false, true]);
    let in_view = &some.in_context[0];
    assert_eq!((in_view.view, in_view.item), (Some(id(74)), Some(id(34))));
    assert_eq!(visible(&styles("#71=INVISIBILITY((#22));")), [false; 4]);
}

#[test]
fn a_hidden_body_does_not_take_the_colour_from_its_part() {
    let styles = styles(
        "#70=STYLED_ITEM('',(#1000),#30); #71=SHAPE_REPRESENTATION('',(#73),#19);
        #72=SHAPE_REPRESENTATION_RELATIONSHIP('','',#22,#71);
        #73=SHELL_BASED_SURFACE_MODEL('',()); #74=INVISIBILITY((#73));",
    );
    let part = &styles.parts[0];
    assert_eq!((part.appearance.rgb, part.appearance.visible), (RED, true));
    assert!(!part.bodies[1].appearance.visible);
}

#[test]
fn the_style_of_a_saved_view_stays_in_it() {
    let in_view = "#71=STYLED_ITEM('',(#1010),#30); #72=DRAUGHTING_MODEL('',(#71),#19);";
    assert_eq!(colours(&styles(in_view)), [GREEN; 5]);
    let both = styles(&format!("#70=STYLED_ITEM('',(#1000),#30); {in_view}"));
    assert_eq!(colours(&both), [RED; 5]);
    assert_eq!(both.in_context[0].view, Some(id(72)));
}
