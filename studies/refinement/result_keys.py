"""The result keys that a series of meshes adds to any study, for the reference."""

AS_KEY = "as KEY"  # the unit of a key that is made from another

RESULT_KEYS: dict[str, dict[str, tuple[str, str]]] = {
    "Convergence": {
        "convergence.KEY": (AS_KEY, "The value on each mesh, from coarse to fine. Only the main results are tracked."),
        "convergence.KEY.extrapolated": (AS_KEY, "Its limit on an endlessly fine mesh, by Richardson extrapolation."),
        "convergence.KEY.order": ("", "The order of convergence, where the meshes show one."),
        "convergence.KEY.gci": ("%", "The grid convergence index: how uncertain the finest mesh's value is."),
        "convergence.sizes": ("mm", "The element size asked for, on each mesh."),
        "convergence.real_sizes": ("mm", "The real element size of each mesh."),
        "convergence.dofs": ("", "The number of unknowns on each mesh."),
        "convergence.PREFIX.sizes": (
            "mm",
            "Where a study meshes several parts, the three lists above are the first part's. Each later part has its "
            "own, under the PREFIX with which its result keys begin.",
        ),
        "convergence.PREFIX.real_sizes": ("mm", "The real element sizes of a later part."),
        "convergence.PREFIX.dofs": ("", "The numbers of unknowns of a later part."),
    },
}
