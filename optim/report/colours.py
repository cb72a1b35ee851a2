"""The colours of plotted series, for every page and for `result.plot()`.

The colours of failures and warnings are in `assets/page.css`.
"""

# For the options of a choice, and for other series that have no order. They are from the palettes of Okabe and Ito,
# and of Paul Tol. Orange and vermilion come late, since they are near the colours of a warning and of a failure.
COLOURS = (
    "#0072B2",  # blue
    "#009E73",  # bluish green
    "#CC79A7",  # reddish purple
    "#332288",  # indigo
    "#56B4E9",  # sky blue
    "#999933",  # olive
    "#E69F00",  # orange
    "#882255",  # wine
    "#D55E00",  # vermilion
    "#555555",  # grey
)

# For a number, from low to high. This is Viridis without its yellow, which would be lost on a warning's amber.
SHADES = ("#440154", "#482878", "#3e4989", "#31688e", "#26828e", "#1f9e89", "#35b779", "#6ece58")
