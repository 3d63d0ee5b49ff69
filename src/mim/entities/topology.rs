//! Vertices, edges, loops, faces, shells and solids (ISO 10303-42).

use super::*;

crate::entities! {
    pub(super) static TOPOLOGY = "topology";

    pub entity TopologicalRepresentationItem("topological_representation_item", "TPRPIT"):
        RepresentationItem {}
    pub entity Vertex("vertex"): TopologicalRepresentationItem {}
    pub entity VertexPoint("vertex_point", "VRTPNT"): Vertex, GeometricRepresentationItem {
        vertex_geometry: Point;
    }

    pub entity Edge("edge"): TopologicalRepresentationItem { edge_start: Vertex; edge_end: Vertex; }
    pub entity EdgeCurve("edge_curve", "EDGCRV"): Edge, GeometricRepresentationItem {
        edge_geometry: Curve;
        same_sense: BOOLEAN;
    }
    /// Its vertices are those of the edge element, swapped if the orientation is false.
    pub entity OrientedEdge("oriented_edge", "ORNEDG"): Edge {
        edge_start in Edge: DERIVED;
        edge_end in Edge: DERIVED;
        edge_element: Edge;
        orientation: BOOLEAN;
    }
    pub entity Path("path"): TopologicalRepresentationItem {
        edge_list: LIST [1:?] OF UNIQUE OrientedEdge;
    }

    pub entity Loop("loop"): TopologicalRepresentationItem {}
    pub entity EdgeLoop("edge_loop", "EDGLP"): Loop, Path {
        edge_list in Path: LIST [1:?] OF UNIQUE OrientedEdge;
    }
    pub entity VertexLoop("vertex_loop", "VRTLP"): Loop { loop_vertex: Vertex; }
    pub entity PolyLoop("poly_loop", "PLYLP"): Loop, GeometricRepresentationItem {
        polygon: LIST [3:?] OF UNIQUE CartesianPoint;
    }

    pub entity FaceBound("face_bound", "FCBND"): TopologicalRepresentationItem {
        bound: Loop;
        orientation: BOOLEAN;
    }
    pub entity FaceOuterBound("face_outer_bound", "FCOTBN"): FaceBound {}
    pub entity Face("face"): TopologicalRepresentationItem { bounds: SET [1:?] OF FaceBound; }
    pub entity FaceSurface("face_surface", "FCSRF"): Face, GeometricRepresentationItem {
        face_geometry: Surface;
        same_sense: BOOLEAN;
    }
    pub entity AdvancedFace("advanced_face", "ADVFC"): FaceSurface {}
    pub entity OrientedFace("oriented_face", "ORNFC"): Face {
        bounds in Face: DERIVED;
        face_element: Face;
        orientation: BOOLEAN;
    }

    pub entity ConnectedFaceSet("connected_face_set", "CNFCST"): TopologicalRepresentationItem {
        cfs_faces: SET [1:?] OF Face;
    }
    pub entity OpenShell("open_shell", "OPNSHL"): ConnectedFaceSet {}
    pub entity ClosedShell("closed_shell", "CLSSHL"): ConnectedFaceSet {}
    pub entity OrientedOpenShell("oriented_open_shell", "OROPSH"): OpenShell {
        cfs_faces in ConnectedFaceSet: DERIVED;
        open_shell_element: OpenShell;
        orientation: BOOLEAN;
    }
    pub entity OrientedClosedShell("oriented_closed_shell", "ORCLSH"): ClosedShell {
        cfs_faces in ConnectedFaceSet: DERIVED;
        closed_shell_element: ClosedShell;
        orientation: BOOLEAN;
    }
    pub entity ShellBasedSurfaceModel("shell_based_surface_model", "SBSM"):
        GeometricRepresentationItem
    {
        sbsm_boundary: SET [1:?] OF TopologicalRepresentationItem;
    }

    pub entity SolidModel("solid_model", "SLDMDL"): GeometricRepresentationItem {}
    pub entity ManifoldSolidBrep("manifold_solid_brep", "MNSLBR"): SolidModel {
        outer: ClosedShell;
    }
    pub entity BrepWithVoids("brep_with_voids", "BRWTVD"): ManifoldSolidBrep {
        voids: SET [1:?] OF OrientedClosedShell;
    }
    pub entity FacetedBrep("faceted_brep", "FCTBR"): ManifoldSolidBrep {}
}
