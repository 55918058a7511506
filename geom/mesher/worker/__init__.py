"""The program that drives gmsh: ``python -m geom.mesher.worker FOLDER``. It works in millimetres, without CadQuery.

gmsh keeps global state, cannot be interrupted and may abort its process, so each mesh gets a fresh one.
"""
