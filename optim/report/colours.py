"""The colours of series, for every page and for `result.plot()`. Those of failures and warnings are in page.css."""

# Okabe and Ito's, and Paul Tol's. Orange and vermilion come late, since they are near a warning's and a failure's.
COLOURS = ("#0072B2", "#009E73", "#CC79A7", "#332288", "#56B4E9", "#999933", "#E69F00", "#882255", "#D55E00", "#555555")

# For a number, from low to high: Viridis without its yellow, which would be lost on a warning's amber.
SHADES = ("#440154", "#482878", "#3e4989", "#31688e", "#26828e", "#1f9e89", "#35b779", "#6ece58")
