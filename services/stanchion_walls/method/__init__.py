"""The method of the wall calculations, per metre run, in kN, m and degrees.

A formula is text that a working computes. The same text serves one wall on floats, and many widths or samples on
arrays. So a function here reads the symbols of earlier lines from its working, and adds lines of its own.

`wall.Wall` computes what no partial factor changes. `combination.Combination` applies one set of factors to it. Each
part of a combination has a working of its own, so that the sheet can print only the load cases that govern.
"""
