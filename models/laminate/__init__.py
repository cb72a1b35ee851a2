"""The model `laminate`: heater films in a flat composite skin, after Roy et al.

It finds how hot the films run and how cold the gaps between them get, in a cross-section through the skin. The heat
transfer on each side is given, and there is no water. docs/models/laminate.md gives the equations. *The paper* is that
of R. Roy et al., who sized such panels and tested five: "Multiphysics anti-icing simulation of a CFRP composite wing
structure embedded with thin etched-foil electrothermal heating films in glaze ice conditions".

Terms
-----
film, gap
    A film is one strip of heater. Equal films lie side by side, with equal gaps between them.
skin
    The outer surface. A skin temperature is that of this surface.
ply, lay-up
    A ply is one sheet of the composite, with all its fibres at one angle. The lay-up lists those angles, in the
    notation that `models/physics/layup.py` reads.
shield, paste
    The erosion shield is an optional layer over the plies. The paste, whose input is `bond`, glues it on, and likewise
    any insulation behind them.
slab
    A layer, or a part of one, that is one cell thick. The slabs are the rows of the grid, from the outside in.
column
    The cells that lie one under another. A *heated* column passes through a film.
through, lateral
    The two directions of the section: through the skin's thickness, and along the skin from film to film.
rise
    A temperature above that of the air, in K.
fineness
    A number that multiplies the count of columns. It is 1 in a search.

Files, in reading order
-----------------------
- `quantities.py` declares the inputs and outputs.
- `layers.py` turns one design into slabs, and gives its mass and its mean lateral conductivity.
- `sizing.py` has the paper's one-dimensional sizing.
- `section.py` solves the conduction in the cross-section, steady and in time.
- `panel.py` is the model's function, which puts those together.
- `drawing.py` draws a design.
"""

from models.base.declaration import Check, Model, Rule
from models.laminate import drawing, panel
from models.laminate.quantities import INPUTS, OUTPUTS
from models.physics import layup

MODEL = Model(
    "laminate",
    INPUTS,
    OUTPUTS,
    panel.evaluate,
    summary="Heater films in a flat composite skin: sizing, gap temperature, time constant and mass (Roy et al.)",
    rules=(Rule("ply", "needs fibre_conductivity_w_m_k and ply_thickness_mm", broken=panel.lacks_ply_properties),),
    warnings={"overheated": layup.OVERHEATED},
    texts={"layup": layup.parse},
    decisive="min_skin_c",
    check=Check("the search's grid against one three times as fine", panel.recheck, tolerance=2.0, unit="K"),
    detail=panel.detail,
    drawing=drawing.draw,
    seconds_per_design=1e-3,
)
