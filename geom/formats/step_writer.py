"""Writes named solids as the components of a STEP assembly."""

from collections.abc import Mapping
from pathlib import Path

import cadquery as cq
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool


def write_components(bodies: Mapping[str, cq.Solid], path: Path) -> bool:
    """Whether the file was written. CadQuery's own writer would garble a name that is not ASCII."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    whole = shapes.NewShape()
    _name(whole, "assembly")
    for name, solid in bodies.items():
        own = solid.copy().wrapped  # a product of its own, even if it is an instance of another body
        product = shapes.AddShape(own.Located(TopLoc_Location()), False)
        _name(product, name)
        _name(shapes.AddComponent(whole, product, own.Location()), name)
    shapes.UpdateAssemblies()

    writer = STEPCAFControl_Writer()
    for setting in ("xstep.cascade.unit", "write.step.unit"):  # global, and another writer may have changed them
        Interface_Static.SetCVal_s(setting, "MM")
    return writer.Transfer(document) and writer.Write(str(path)) == IFSelect_RetDone


def _name(label: TDF_Label, name: str) -> None:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))  # True: it is UTF-8
