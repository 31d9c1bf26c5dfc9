"""The experiments of Lecoutre and Cardon (IJCAI 2005), run again on Sacre."""
