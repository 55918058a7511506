"""One static solve of a pickled piston mesh by one solver: ``python -m benchmarks.peers SOLVER FILE``.

The pin bore is fixed and the crown is under pressure. Each prints its seconds, from mesh in hand to
displacements, and the load's work, by which the answers are compared.
"""

import pickle
import sys
import time
from pathlib import Path

import numpy as np

from geom import Mesh

PRESSURE = 1.4e6


def crosshead(mesh: Mesh) -> tuple[float, float]:
    import fem

    # These load their modules, and no solver is charged for imports.
    structure = fem.Structure
    solve = fem.solve_static
    start = time.perf_counter()
    static = solve(structure(mesh, [fem.Fixed("pin_bore")]), [fem.Pressure("crown", PRESSURE)])
    return time.perf_counter() - start, float(np.vdot(static.forces, static.displacement))


def crown_load(mesh: Mesh) -> np.ndarray:
    from fem.elements.faces import surface

    crown = surface(mesh, "crown")
    return crown.load(-PRESSURE * crown.normals)


def scikit_fem(mesh: Mesh) -> tuple[float, float]:
    import skfem
    from scipy.spatial import KDTree
    from skfem.models.elasticity import lame_parameters, linear_elasticity

    grid = skfem.MeshTet2(mesh.points.T.copy(), mesh.cells.T.copy())
    (material,) = mesh.materials
    dofs = 3 * KDTree(grid.doflocs.T).query(mesh.points)[1][:, None] + np.arange(3)
    load = np.zeros(mesh.dofs)
    load[dofs] = crown_load(mesh)
    start = time.perf_counter()
    basis = skfem.Basis(grid, skfem.ElementVector(skfem.ElementTetP2()), intorder=2)
    matrix = linear_elasticity(*lame_parameters(material.youngs_modulus, material.poisson_ratio)).assemble(basis)
    answer = skfem.solve(*skfem.condense(matrix, load, D=dofs[mesh.nodes("pin_bore")].ravel()))
    return time.perf_counter() - start, float(load @ answer)


def ngsolve(mesh: Mesh, method: str) -> tuple[float, float]:
    import netgen.meshing as netgen
    import ngsolve as ng

    # Netgen wants the corner nodes first, its own order of mid-side nodes, and the other handedness.
    corner = np.isin(np.arange(len(mesh.points)), mesh.cells[:, :4])
    order = np.argsort(~corner, kind="stable")
    grid = netgen.Mesh(dim=3)
    ids = np.empty(len(order), object)
    ids[order] = [grid.Add(netgen.MeshPoint(netgen.Pnt(*point))) for point in mesh.points[order].tolist()]
    region = grid.AddRegion("piston", dim=3)
    for nodes in ids[mesh.cells[:, [0, 2, 1, 3, 6, 4, 7, 5, 9, 8]]].tolist():
        grid.Add(netgen.Element3D(region, nodes))
    for face in ("pin_bore", "crown"):
        region = grid.AddRegion(face, dim=2)
        for nodes in ids[mesh.triangles(face)[:, [0, 1, 2, 4, 5, 3]]].tolist():
            grid.Add(netgen.Element2D(region, nodes))
    domain = ng.Mesh(grid)
    (material,) = mesh.materials
    mu = material.shear_modulus
    lam = 2 * mu * material.poisson_ratio / (1 - 2 * material.poisson_ratio)
    ng.SetNumThreads(2)
    start = time.perf_counter()
    with ng.TaskManager():
        space = ng.VectorH1(domain, order=2, dirichlet="pin_bore", wb_withedges=method != "bddc")
        (u, v) = space.TnT()
        answer = ng.GridFunction(space)
        energy = 2 * mu * ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v))) + lam * ng.div(u) * ng.div(v)
        form = ng.BilinearForm(energy.Compile() * ng.dx, symmetric=True)
        smoother = ng.Preconditioner(form, "bddc", inverse="sparsecholesky") if method == "bddc" else None
        form.Assemble()
        load = ng.LinearForm(-PRESSURE * v[2] * ng.ds("crown")).Assemble()
        if smoother:
            inverse = ng.CGSolver(form.mat, smoother.mat, precision=1e-8, maxsteps=2000, printrates=False)
        else:
            inverse = form.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        answer.vec.data = inverse * load.vec
    return time.perf_counter() - start, float(ng.InnerProduct(load.vec, answer.vec))


if __name__ == "__main__":
    name = sys.argv[1]
    given = pickle.loads(Path(sys.argv[2]).read_bytes())
    own = {"Crosshead": crosshead, "scikit-fem": scikit_fem}.get(name)
    print(*(own(given) if own else ngsolve(given, name.split()[-1].lower())))
