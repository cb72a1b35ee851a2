// The simulate page: one design's curves.
drawInUnits(() => refillPanels("panels", curvePanels(data.curves, { owner: "curves", notes: findingsIn("findings") })));
