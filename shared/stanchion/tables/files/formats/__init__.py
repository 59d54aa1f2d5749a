"""The formats with a fixed layout of their own: LabVIEW LVM, NI TDMS and HBK catman BIN."""
