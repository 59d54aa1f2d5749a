"""Plain sections and bars, as a request gives them."""

ENCASED = {"type": "encased", "profile": "HEB 260", "b_mm": 400, "h_mm": 400}
BOX = {"type": "filled_rectangular", "b_mm": 300, "h_mm": 300, "t_mm": 10}
TUBE = {"type": "filled_circular", "d_mm": 400, "t_mm": 10}
PLATES = {"h_mm": 300, "b_mm": 300, "t_w_mm": 10, "t_f_mm": 20}


def bar(y, z, d=20):
    return {"y_mm": y, "z_mm": z, "d_mm": d}


def ring(count, d=20, edge=40):
    return {"count": count, "d_mm": d, "edge_mm": edge}


def partially(**plates):
    return {"type": "partially_encased", "profile": PLATES | plates}
