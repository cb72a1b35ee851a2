"""The physics: each model is a vectorized function, with a declaration of its inputs and outputs.

A *design* is one value for each input. A model's function takes a *batch* of designs, as an array for each input, and
returns an array for each output.

A model reads no files, prints nothing and knows no optimizer. Its inputs and outputs are in the units that their
names end in. Inside a model, values are in SI unless a name or a docstring says otherwise.

- `base/` has what every model is made of. Start with `base/declaration.py`.
- `physics/` has what several models share: air, water and ice, conduction, lay-ups, clouds and wiring.
- `handbook.py` is the smallest model: the handbook's estimate of de-icing power.
- `icd/` sizes an ice cavitation deicer (ICD). It also has `icd_section`, which fires one heater of a given size.
- `petd/` sizes a pulse electrothermal deicer (PETD).
- `laminate/` solves the heat flow between heater films in a composite skin.
- `airfoil/` solves steady heating along one wing section, and `cyclic/` pulsed heating along it.
- `aircraft/` finds the power, mass and fuel of a mix of methods, from the areas that they protect.
- `wing/` sizes each method for a whole wing, and builds on `airfoil/`, `cyclic/`, `icd/` and `aircraft/`.
"""

from importlib import import_module

from models.base.declaration import Model

# Each model's name, and the module here that defines its MODEL.
NAMES = {
    "icd": "icd",
    "icd_section": "icd.section",
    "petd": "petd",
    "handbook": "handbook",
    "aircraft": "aircraft",
    "airfoil": "airfoil",
    "cyclic": "cyclic",
    "laminate": "laminate",
    "wing": "wing",
}


def get_model(name: str) -> Model:
    """Return the built-in model of that name, which is imported on first use."""
    model: Model = import_module(f"models.{NAMES[name]}").MODEL
    return model
