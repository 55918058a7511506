"""The components of a STEP file, with their names, round the very solids that the reader gave."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import cadquery as cq
from OCP.TopAbs import TopAbs_COMPOUND
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Iterator, TopoDS_Shape

from geom.formats.step import INSTANCE, PRODUCT, SOLID, Transfer
from geom.solids import DEFAULT_NAME, Lineage, unmoved, unplaced

# What CAD systems write where the designer gave no name.
_PLACEHOLDER = re.compile(
    r"|NAUO\d*|Next assembly relationship|Open CASCADE STEP translator.*|=>.*|NONE|UNKNOWN|SOLID|COMPOUND|ASSEMBLY"
)
_COUNTER = r"(:\d+|\s*<\d+>)"  # as Inventor, Fusion, SolidWorks and Onshape count the uses of a product
_SUFFIX = r"[-_. ]\d+"  # a counter too, or else a part of the designer's own name
_OWN_SHAPE = "_part"  # CadQuery adds this to the name of an assembly, for the shape that it holds itself


@dataclass
class _Node:
    """A piece of the shape, in its place. It is a use of a product, a bare compound, or a leaf such as a solid."""

    shape: cq.Shape
    instance: str = ""
    product: str = ""
    own_name: str = ""
    children: list["_Node"] = field(default_factory=list)

    def walk(self) -> Iterator["_Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


def components(transfer: Transfer) -> cq.Assembly:
    """The transferred shape as a tree of named components. Its solids keep their order, and names may repeat."""
    root = _Reader(transfer).node(transfer.shape.wrapped, TopLoc_Location())
    uses = Counter(node.instance for node in root.walk())
    has_components = len(uses) > 1 or any(node.product for node in root.walk() if node is not root)
    own_names = {node.own_name for node in root.walk()} - {""}
    whole = _group(root.product)
    for child in root.children:
        if child.instance == root.product + _OWN_SHAPE:
            child.instance = root.product
    if has_components or len(own_names) > 1:
        root.product = ""  # it names the whole, and no one body
    _attach(whole, root, uses, around=())
    return whole


class _Reader:
    """Finds the entity that each piece of the shape was made from."""

    def __init__(self, transfer: Transfer) -> None:
        self._step = transfer.step
        self._reader = transfer.reader
        self._ranks = {number: rank for rank, number in enumerate(self._step.entities, 1)}
        instances = self._step.of_type(INSTANCE)
        used = {product for number in instances for product in self._step.references(number)[-1:]}
        self._instances = self._by_shape(instances)
        self._top_products = self._by_shape(self._step.of_type(PRODUCT) - used)
        self._solids = {unplaced(shape): number for shape, number in self._by_shape(self._step.of_type(SOLID)).items()}
        self._seen: set[cq.Shape] = set()

    def node(self, local: TopoDS_Shape, outer: TopLoc_Location) -> _Node:
        """``local`` is placed within its parent, which is at ``outer``."""
        shape = cq.Shape.cast(local)
        node = _Node(cq.Shape.cast(local.Moved(outer)))
        if instance := self._instances.get(shape):
            node.instance = self._name(instance, place=1)
            node.product = self._product_name(self._step.references(instance)[-1])
        elif product := self._top_products.get(shape):
            node.product = self._product_name(product)
        if solid := self._solids.get(unplaced(shape)):
            node.own_name = self._name(solid, place=0)
        if local.ShapeType() == TopAbs_COMPOUND:
            pieces = TopoDS_Iterator(local, cumOri=True, cumLoc=False)
            while pieces.More():
                child = self.node(pieces.Value(), node.shape.wrapped.Location())
                if child.shape not in self._seen:  # a solid that is listed twice in one place counts once
                    self._seen.add(child.shape)
                    node.children.append(child)
                pieces.Next()
        return node

    def _by_shape(self, numbers: set[int]) -> dict[cq.Shape, int]:
        """Asking for an entity again gives the earlier result. One that gives none names nothing."""
        found = {}
        for number in sorted(numbers):
            with suppress(Exception):  # OpenCASCADE's failures share no base class
                if self._reader.TransferOne(self._ranks[number]):
                    found[cq.Shape.cast(self._reader.Shape(self._reader.NbShapes()))] = number
        return found

    def _product_name(self, definition: int) -> str:
        """A definition refers first to a version, and that to the product, which has a part number and a name."""
        for version in self._step.references(definition)[:1]:
            for product in self._step.references(version)[:1]:
                return self._name(product, place=1) or self._name(product, place=0)
        return ""

    def _name(self, number: int, place: int) -> str:
        """One of an entity's strings, or "" if it is missing or a placeholder."""
        names = self._step.spellings(number)
        name = names[place] if place < len(names) else ""
        return "" if _PLACEHOLDER.fullmatch(name) else name


def _attach(parent: cq.Assembly, node: _Node, uses: Counter[str], around: Lineage) -> None:
    """``around`` is the names that the node lies within."""
    names = _lineage(node, uses)
    if around and names == (around[-1] + _OWN_SHAPE,):
        names = ()
    is_named_component = bool(names or (around and not node.instance and not node.product))
    if not is_named_component and node.own_name:
        names = (node.own_name,)
    for name in names:
        parent = _adopt(parent, _group(name))
    if node.shape.wrapped.ShapeType() != TopAbs_COMPOUND:
        _adopt(parent, cq.Assembly(node.shape, unmoved()))
    for child in node.children:
        _attach(parent, child, uses, (*around, *names))


def _lineage(node: _Node, uses: Counter[str]) -> Lineage:
    """The names that a component answers to. The last is the one that it goes by."""
    instance = node.instance
    product = "" if DEFAULT_NAME.fullmatch(node.product) else node.product
    if DEFAULT_NAME.fullmatch(instance):
        return ()
    if not instance or (product and instance.isdecimal()):
        return (product,) if product else ()
    if product and re.fullmatch(re.escape(product) + _COUNTER, instance):
        return (instance, product)
    if product and re.fullmatch(re.escape(product) + _SUFFIX, instance):
        # In a sub-assembly that is used again, bolt_1 would become bolt_1_1, bolt_1_2 and so on.
        return (product,) if uses[instance] > 1 else (product, instance)
    return (instance,)


def _group(name: str) -> cq.Assembly:
    return cq.Assembly(loc=unmoved(), name=name)


def _adopt(parent: cq.Assembly, child: cq.Assembly) -> cq.Assembly:
    """CadQuery's ``add`` would refuse a repeated name."""
    child.parent = parent
    parent.children.append(child)
    return child
