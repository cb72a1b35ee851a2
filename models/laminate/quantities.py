"""The inputs and outputs of the `laminate` model."""

from models.base.declaration import Input, Output
from models.physics import layup

PAPER = "Roy et al., panel 5"


def _layer_inputs(role: str, what: str, material: str, thickness_mm: float = 0, least_mm: float = 0) -> list[Input]:
    """Return the two inputs of one layer, its material and its thickness, with these defaults.

    They are named `role` and `{role}_thickness_mm`. `what` is the layer in a user's words.
    """
    return [
        Input(role, "", f"Material of the {what}", catalogue="materials", default=material),
        Input(f"{role}_thickness_mm", "mm", f"Thickness of the {what}", default=thickness_mm, low=least_mm, high=100),
    ]


# fmt: off
INPUTS = (
    # A study may give any lay-up, not only this one option, because the model lists this input among its `texts`.
    Input("layup", "", "Ply angles from the span, from the outside in", default="[90/0/27/-27]s",
          options=("[90/0/27/-27]s",), source=PAPER),
    layup.LATERAL_RULE,
    Input("ply", "", "Material of the plies", catalogue="materials", default="cfrp"),
    Input("heater_ply", "", "Ply in which the films lie; a number past the last puts them behind it", default=2, low=1,
          high=layup.MOST_PLIES + 1, integer=True),
    Input("heater_flux_kw_m2", "kW/m²", "Flux per area of film", default=1, low=0, high=200),
    Input("films", "", "Films across the panel; 0 is an endless row", default=0, low=0, high=100, integer=True),
    Input("film_width_mm", "mm", "Width of a film", default=25, low=0.5, high=1000, source=PAPER),
    Input("film_gap_mm", "mm", "Gap between films", default=50, low=0, high=1000, source=PAPER),
    Input("panel_width_mm", "mm", "Width of a panel of counted films; never less than they take", default=330, low=1,
          high=1e4, source=PAPER),
    *_layer_inputs("film", "heater film", material="polyimide", thickness_mm=0.114, least_mm=0.001),
    *_layer_inputs("shield", "erosion shield", material="aluminium"),
    *_layer_inputs("insulation", "insulation behind the skin", material="cork"),
    *_layer_inputs("bond", "paste under a shield or insulation", material="epoxy_paste"),
    Input("air_temperature_c", "°C", "Temperature of the air on both sides; in flight, the recovery temperature",
          low=-80, high=60),
    Input("outer_transfer_w_m2_k", "W/(m²·K)", "Heat transfer on the outside, water's cooling included", low=0.1,
          high=1e4),
    Input("inner_transfer_w_m2_k", "W/(m²·K)", "Heat transfer on the inside", default=5, low=0, high=1e4,
          source="Roy et al., still air"),
    Input("heater_limit_c", "°C", "Film temperature for the one-dimensional sizing", default=70, low=0, high=250,
          source="Roy et al."),
    Input("contact_resistance_m2_k_w", "m²·K/W", "On each side of the film, in that sizing", default=5.5e-5, low=0,
          high=0.1, source="Roy et al."),
)

OUTPUTS = (
    Output("sizing_flux_kw_m2", "kW/m²", "Flux that holds a gapless film at heater_limit_c, in one dimension",
           worst="high"),
    Output("sizing_outer_flux_kw_m2", "kW/m²", "The part of it that goes outward", worst="high"),
    Output("sizing_skin_c", "°C", "Skin temperature at that flux", worst="low"),
    Output("lateral_conductivity_w_m_k", "W/(m·K)", "Mean of plies and shield, across the films", worst="low"),
    Output("max_heater_c", "°C", "Hottest point of the films", worst="high"),
    Output("max_skin_c", "°C", "Skin over the warmest film", worst="high"),
    Output("min_skin_c", "°C", "Coldest skin between the outermost films' edges: the middle of a gap", worst="low",
           floor=layup.FREEZING),
    Output("gap_drop_k", "K", "From the warmest skin to that coldest", worst="high"),
    Output("time_constant_s", "s", "Time for the warmest skin to make 63 % of its rise", worst="high",
           caveat="Time constants come out a quarter to a half shorter than Roy et al. measured."),
    Output("mean_flux_kw_m2", "kW/m²", "Heater power per area of skin, gaps included", worst="high"),
    Output("mass_kg_m2", "kg/m²", "Plies, films, shield, paste and insulation", worst="high"),
)
# fmt: on
