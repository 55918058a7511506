from dataclasses import replace

import cadquery as cq

from fem.post.notches import borders_of
from geom import Part, mesh_part
from geom.mesh import EDGES


def test_a_fillet_with_straight_elements_is_no_sharp_corner():
    step = cq.Workplane().box(40, 20, 10).union(cq.Workplane().box(10, 20, 30))
    one_corner = step.edges("|Y").edges(cq.selectors.NearestToPointSelector((5, 0, 5)))
    mesh = mesh_part(Part.from_shape(one_corner.fillet(1), "S355"), 0.008, cells_per_turn=4)
    points = mesh.points.copy()
    points[mesh.cells[:, 4:]] = points[mesh.cells[:, EDGES]].mean(axis=2)

    def corners(mesh):
        borders = borders_of(mesh)
        middles = mesh.points[borders.nodes[borders.is_sharp & borders.is_inside, 2]]
        return {(round(1e3 * x), round(1e3 * z)) for x, _, z in middles}

    drawn_sharp = {(-5, -5), (-5, 5), (5, -5)}
    assert corners(replace(mesh, points=points)) == drawn_sharp
    assert corners(replace(mesh, points=points, exact={})) > drawn_sharp
